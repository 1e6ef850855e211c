package mis

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/clique/clique"
)

// heapBytes returns the size of all objects on the heap, swept or not.
func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// cost is what one run of a sparse graph took.
type cost struct{ seconds, peakBytes, rounds, words float64 }

// measure solves a random graph of n vertices and 5n edges. It times several
// runs, and takes the peak heap from another, in which the collector runs after
// every exchange so that its timing does not blur the figure.
func measure(b *testing.B, n, runs int) cost {
	j := mustJob(b, sparse(n, 5*n, 1), 1)
	run := func(opts ...clique.Option) clique.Report {
		result, err := clique.Sequential(b.Context(), []job{j}, opts...)
		if err != nil {
			b.Fatal(err)
		}
		return result.Report
	}
	debug.FreeOSMemory()
	began := time.Now()
	for range runs {
		run()
	}
	seconds := time.Since(began).Seconds() / float64(runs)

	var peak uint64
	report := run(clique.WithObserver(func(clique.Exchange) {
		runtime.GC()
		peak = max(peak, heapBytes())
	}))
	return cost{seconds, float64(peak), float64(report.Dilation), float64(report.PayloadWords)}
}

// BenchmarkScale compares 100,000 vertices with a million. Per round of
// dilation, the time should grow at most 13 times and the memory 11 times.
func BenchmarkScale(b *testing.B) {
	var small, large cost
	for b.Loop() {
		small, large = measure(b, 100_000, 10), measure(b, 1_000_000, 1)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	rounds := large.rounds / small.rounds
	b.ReportMetric(large.seconds/small.seconds/rounds, "time-ratio")
	b.ReportMetric(large.peakBytes/small.peakBytes/rounds, "memory-ratio")
	b.ReportMetric(small.rounds, "small-rounds")
	b.ReportMetric(large.rounds, "large-rounds")
	b.ReportMetric(large.seconds, "large-seconds")
	b.ReportMetric(large.words/1e6, "large-Mwords")
	b.ReportMetric(large.peakBytes/(1<<20), "large-live-MiB")
	b.ReportMetric(float64(memory.Sys)/(1<<20), "process-MiB")
}
