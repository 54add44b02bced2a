// Types and encodings. Those that software sees are the ones of hw/registers.h.

// The bound of a loop over ways. Unused ways change no result, but a simulator gains much by
// skipping them, while synthesis needs a constant.
`ifdef VERILATOR
`define MMU_WAYS_IN_USE(built, used) 32'(used)
`else
`define MMU_WAYS_IN_USE(built, used) built
`endif

package mmu_pkg;
  `include "mmu_sizes.svh"

  typedef logic [63:0] word_t;
  typedef logic [15:0] count_t;
  typedef logic [59:0] page_t;  // an address without its offset, sign extension included
  typedef logic [FrameBits-1:0] frame_t;
  typedef logic [PhysicalBits-1:0] physical_t;
  typedef logic [AsidBits-1:0] asid_t;
  typedef logic [5:0] level_t;  // of a table; 0 maps base pages
  typedef logic [2:0] size_t;  // the level of a leaf

  localparam int Sizes = 5;
  localparam int WalkCaches = 4;

  typedef enum logic [1:0] {Fetch, Load, Store, Modify} access_e;
  typedef enum logic [1:0] {Translated, PageFault, NeedsRefill} outcome_e;
  typedef enum logic [1:0] {L1i, L1d, L2} tlb_e;
  typedef enum logic [1:0] {Lru, Plru, Fifo, Random} policy_e;
  typedef enum logic [1:0] {AdHardware, AdDeferred, AdFault} ad_bits_e;

  typedef enum logic [2:0] {
    RegRoot, RegAsid, RegAddress, RegFlushAsid, RegFlush, RegPte, RegPteAddress, RegFill
  } register_e;

  // Whose cycle an edge was. The timing rules take uncharged steps to overlap with others.
  typedef enum logic [1:0] {Uncharged, ChargeTlb, ChargeWalk} charge_e;

  // Refresh is a fill that takes no new entry.
  typedef enum logic [2:0] {Rest, Lookup, Fill, Refresh, Flush} command_e;

  // Whose entries match: those that an ASID can use, those that only it can, or all.
  typedef enum logic [1:0] {Usable, Private, Anyone} owner_e;

  typedef struct packed {
    logic by_asid;
    logic by_address;
  } flush_t;

  typedef struct packed {
    logic [9:0]  reserved;
    logic [43:0] frame;
    logic [1:0]  software;
    logic        d;
    logic        a;
    logic        g;
    logic        u;
    logic        x;
    logic        w;
    logic        r;
    logic        v;
  } pte_t;

  typedef logic [1:0] marks_t;  // {D, A}
  typedef logic [2:0] rights_t;  // {X, W, R}

  // What a TLB keeps of a leaf PTE.
  typedef struct packed {
    frame_t  frame;
    size_t   size;
    logic    is_global;
    marks_t  marks;
    rights_t rights;
  } leaf_t;

  // hw/rtl/straps.h packs these two.
  typedef struct packed {
    logic [1:0] policy;
    count_t     latency;
    count_t     ways;
    count_t     sets;  // 0: absent
  } tlb_straps_t;

  typedef struct packed {
    logic [30:0] seed;
    count_t      flush_time;
    count_t      walk_cache_latency;
    count_t      walk_cache_entries;
    logic [1:0]  ad_bits;
    logic        software_refill;
    logic [6:0]  address_bits;
    logic [4:0]  page_shift;
    tlb_straps_t l2;
    tlb_straps_t l1d;
    tlb_straps_t l1i;
  } straps_t;

  // Yosys takes an enum's bare name in these functions for a new wire, hence the prefixes.
  function automatic rights_t right_needed(logic [1:0] access);
    right_needed = access == mmu_pkg::Fetch ? 3'b100 : access == mmu_pkg::Load ? 3'b001 : 3'b010;
  endfunction

  function automatic marks_t marks_left(logic [1:0] access);
    marks_left = {access == mmu_pkg::Store || access == mmu_pkg::Modify, 1'b1};
  endfunction

  // The bits of a page number that lie within a page of this level.
  function automatic page_t span_mask(level_t level, logic [4:0] index_bits);
    span_mask = ~({60{1'b1}} << 11'(level) * 11'(index_bits));
  endfunction

  function automatic page_t page_at_level(page_t page, level_t level, logic [4:0] index_bits);
    page_at_level = page >> 11'(level) * 11'(index_bits);
  endfunction

  // The width of an index.
  function automatic int bits_for(int count);
    bits_for = count > 1 ? $clog2(count) : 1;
  endfunction
endpackage
