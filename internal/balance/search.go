package balance

import "github.com/clique/clique/internal/network"

// Search finds the first job from lo on at which the words that all machines'
// items send, summed from lo, reach x ≥ 1 (Claim 3.7). It returns hi if no job
// below hi does. The holdings are those of the local machines.
//
// Each level takes two rounds: every machine sends its prefix sums at n
// boundaries to n different machines, which add them up and broadcast them.
// The n boundaries cut the search space in n+1 parts.
func Search(net *network.Network, holdings []Holding, lo, hi, x int) int {
	step := 1
	for step*(net.N+1) <= hi-lo {
		step *= net.N + 1
	}
	at := lo // the words of the jobs before it are below x
	for ; step > 0; step /= net.N + 1 {
		boundaries := min(net.N, (hi-at)/step)
		var prefixes []network.Parcel
		for _, h := range holdings {
			sums := make([]network.Word, boundaries)
			items, sum := h.Between(lo, hi), 0
			for b := range sums {
				for ; len(items) > 0 && items[0].Job < at+(b+1)*step; items = items[1:] {
					sum += items[0].Send
				}
				if sums[b] = network.Word(sum); sum > 0 {
					prefixes = append(prefixes, network.Note(h.Machine, b, sums[b:b+1]...))
				}
			}
		}
		below := boundaries
		for _, total := range net.Broadcast(net.Sums(prefixes)) {
			if int(total.Word) >= x {
				below--
			}
		}
		at += below * step
	}
	return at
}
