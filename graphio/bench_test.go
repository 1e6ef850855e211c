package graphio_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/clique/clique/graphio"
)

// BenchmarkRead reads a million vertices and five million random edges. It
// reports the time as a multiple of just splitting the text into fields, and the
// memory that the result keeps.
func BenchmarkRead(b *testing.B) {
	const n, m = 1_000_000, 5_000_000
	for _, c := range []struct{ name, header, row string }{
		{"snap", "", "%d\t%d\n"},
		{"dimacs", fmt.Sprintf("p edge %d %d\n", n, m), "e %d %d\n"},
		{"csv", "source,target\n", "user%d,user%d\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			data := []byte(c.header)
			for range m {
				data = fmt.Appendf(data, c.row, 1+rng.IntN(n), 1+rng.IntN(n))
			}
			text := string(data)

			start, fields := time.Now(), 0
			for line := range strings.Lines(text) {
				fields += len(strings.Fields(line))
			}
			splitting := time.Since(start)

			var f *graphio.File
			before := liveBytes()
			for b.Loop() {
				var err error
				if f, err = read("g", text); err != nil || fields < m {
					b.Fatal(fields, err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(splitting), "x-splitting")
			b.ReportMetric((liveBytes()-before)/m, "kept-B/edge")
			runtime.KeepAlive(f)
			runtime.KeepAlive(text)
		})
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
