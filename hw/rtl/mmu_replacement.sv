// The order of use within each set, and the way that gives place to a new entry.
module mmu_replacement #(
  parameter int Sets = 1,
  parameter int Ways = 4,
  localparam int SetBits = mmu_pkg::bits_for(Sets),
  localparam int WayBits = mmu_pkg::bits_for(Ways)
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  mmu_pkg::count_t    ways_i,
  input  logic [1:0]         policy_i,
  input  logic [30:0]        seed_i,

  input  logic [SetBits-1:0] set_i,
  input  logic               clear_i,  // each set, once after reset

  input  logic               hit_i,
  input  logic               fill_i,
  input  logic [WayBits-1:0] way_i,

  input  logic               choose_i,
  input  logic [Ways-1:0]    valid_i,
  output logic [WayBits-1:0] choice_o
);
  typedef logic [WayBits-1:0] way_t;
  typedef logic [Ways*WayBits-1:0] ranks_t;
  typedef logic [Ways-1:0] tree_t;

  // LRU and FIFO rank the ways from 0, the newest. A rank is stored XORed with its way, so that
  // all zeros is a valid order.
  ranks_t ranks_q[Sets];

  function automatic way_t rank_of(logic [SetBits-1:0] set_index, way_t way);
    rank_of = ranks_q[set_index][32'(way)*WayBits+:WayBits] ^ way;
  endfunction

  function automatic ranks_t promoted(ranks_t ranks, way_t way, way_t its_rank);
    way_t rank;
    promoted = ranks;
    for (int w = 0; w < `MMU_WAYS_IN_USE(Ways, ways_i); w++) begin
      rank = ranks[w*WayBits+:WayBits] ^ WayBits'(w);
      rank = WayBits'(w) == way ? '0 : rank + WayBits'(rank < its_rank);
      promoted[w*WayBits+:WayBits] = rank ^ WayBits'(w);
    end
  endfunction

  function automatic way_t oldest(ranks_t ranks);
    oldest = '0;
    for (int w = 0; w < `MMU_WAYS_IN_USE(Ways, ways_i); w++)
      oldest = (ranks[w*WayBits+:WayBits] ^ WayBits'(w)) == WayBits'(ways_i - 16'd1)
               ? WayBits'(w) : oldest;
  endfunction

  // PLRU's tree is a heap: node 1 is the root, and a bit points to the half to take a victim from.
  tree_t tree_q[Sets];

  function automatic tree_t turned_away(tree_t tree, way_t way);
    way_t node;
    turned_away = tree;
    node = WayBits'(1);
    for (int b = WayBits - 1; b >= 0; b--)
      if (ways_i > 16'(1 << b)) begin
        turned_away[node] = !way[b];
        node = WayBits'({node, way[b]});
      end
  endfunction

  function automatic way_t pointed_at(tree_t tree);
    way_t node;
    pointed_at = '0;
    node = WayBits'(1);
    for (int b = WayBits - 1; b >= 0; b--)
      if (ways_i > 16'(1 << b)) begin
        pointed_at[b] = tree[node];
        node = WayBits'({node, tree[node]});
      end
  endfunction

  // Marsaglia's xorshift32, stepped once for each victim.
  logic [31:0] random_q;

  function automatic logic [31:0] stepped(logic [31:0] random);
    stepped = random ^ random << 13;
    stepped = stepped ^ stepped >> 17;
    stepped = stepped ^ stepped << 5;
  endfunction

  logic full;

  always_comb begin
    full = 1'b1;
    choice_o = '0;
    if (choose_i) begin
      unique case (policy_i)
        mmu_pkg::Plru:   choice_o = pointed_at(tree_q[set_i]);
        mmu_pkg::Random: choice_o = WayBits'(16'(stepped(random_q) >> 16) % ways_i);
        default:         choice_o = oldest(ranks_q[set_i]);
      endcase
      for (int w = `MMU_WAYS_IN_USE(Ways, ways_i) - 1; w >= 0; w--)
        if (16'(w) < ways_i && !valid_i[w]) begin
          full = 1'b0;
          choice_o = WayBits'(w);
        end
    end
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) ranks_q[set_i] <= '0;
    else if (fill_i || hit_i && policy_i == mmu_pkg::Lru)
      if (rank_of(set_i, way_i) != '0)
        ranks_q[set_i] <= promoted(ranks_q[set_i], way_i, rank_of(set_i, way_i));

    if (policy_i == mmu_pkg::Plru && (fill_i || hit_i))
      tree_q[set_i] <= turned_away(tree_q[set_i], way_i);

    if (!rst_ni) random_q <= {seed_i, 1'b1};
    else if (choose_i && full) random_q <= stepped(random_q);
  end
endmodule
