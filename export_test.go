package clique

import "context"

// ShuffleWithBound is the published Shuffle with another X than Lemma 4.3's,
// which all but never overflows.
func ShuffleWithBound(x int) Scheduler[State] {
	return func(ctx context.Context, jobs []Job[State], opts ...Option) (*Result[State], error) {
		return schedule(ctx, "Shuffle", func(r *run) { publishedShuffle(r, func(int) int { return x }) }, jobs, opts)
	}
}
