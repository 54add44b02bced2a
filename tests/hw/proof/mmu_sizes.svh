// Widths small enough to prove things about. They take the place of hw/rtl/mmu_sizes.svh.
localparam int PageBits = 3;
localparam int FrameBits = 1;
localparam int PhysicalBits = 1;
localparam int AsidBits = 1;
