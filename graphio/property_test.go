package graphio_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"gonum.org/v1/gonum/graph/encoding/graph6"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/clique/clique/graphio"
)

// A model is a graph on 0 to n-1, with u < v in each edge.
type model struct {
	n     int
	edges [][2]int
}

var models = rapid.Custom(func(t *rapid.T) model {
	n := rapid.IntRange(2, 80).Draw(t, "n")
	edge := rapid.Custom(func(t *rapid.T) [2]int {
		v := rapid.IntRange(1, n-1).Draw(t, "v")
		return [2]int{rapid.IntRange(0, v-1).Draw(t, "u"), v}
	})
	return model{n, rapid.SliceOfNDistinct(edge, 1, min(n*(n-1)/2, 200), rapid.ID).Draw(t, "edges")}
})

// write returns m in a format that can hold isolated vertices.
func (m model) write(format graphio.Format) string {
	var b strings.Builder
	list := func(header, row string) {
		fmt.Fprintf(&b, header, m.n, len(m.edges))
		for _, e := range m.edges {
			fmt.Fprintf(&b, row, e[1]+1, e[0]+1)
		}
	}
	switch format {
	case graphio.KONECT:
		list("%% sym unweighted\n%% %[2]d %[1]d %[1]d\n", "%d\t%d\n")
	case graphio.DIMACS:
		list("c made up\np edge %d %d\n", "e %d %d\n")
	case graphio.PACE:
		list("p tw %d %d\n", "%d %d\n")
	case graphio.MatrixMarket:
		list("%%%%MatrixMarket matrix coordinate real symmetric\n%[1]d %[1]d %[2]d\n", "%d %d 0.5\n")
	case graphio.METIS:
		rows := make([][]byte, m.n)
		for _, e := range m.edges {
			rows[e[0]] = fmt.Appendf(rows[e[0]], "%d ", e[1]+1)
			rows[e[1]] = fmt.Appendf(rows[e[1]], "%d ", e[0]+1)
		}
		fmt.Fprintf(&b, "%d %d\n", m.n, len(m.edges))
		for _, row := range rows {
			fmt.Fprintf(&b, "%s\n", row)
		}
	case graphio.Graph6:
		g := simple.NewUndirectedGraph()
		for v := range m.n {
			g.AddNode(simple.Node(v))
		}
		for _, e := range m.edges {
			g.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
		}
		fmt.Fprintln(&b, graph6.Encode(g))
	}
	return b.String()
}

// save returns the bytes that some editor or tool might store for text.
func save(t *rapid.T, text string) string {
	text = strings.ReplaceAll(text, "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r", "\r\r\n"}).Draw(t, "line end"))
	text, err := rapid.SampledFrom([]encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	}).Draw(t, "encoding").NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	if rapid.Bool().Draw(t, "gzip") {
		return gzipped(text)
	}
	return text
}

func TestEveryFormatIsDetectedHoweverSaved(t *testing.T) {
	for _, format := range []graphio.Format{
		graphio.KONECT, graphio.DIMACS, graphio.PACE, graphio.METIS, graphio.MatrixMarket, graphio.Graph6,
	} {
		t.Run(format.String(), rapid.MakeCheck(func(t *rapid.T) {
			m := models.Draw(t, "graph")
			f, err := read("stdin", save(t, m.write(format)))
			if err != nil {
				t.Fatal(err)
			}
			g := f.Graphs[0]
			if f.Format != format || g.NumVertices() != m.n || g.NumEdges() != len(m.edges) {
				t.Fatalf("got %v with %d vertices and %d edges", f.Format, g.NumVertices(), g.NumEdges())
			}
			for _, e := range m.edges {
				if !g.HasEdgeBetween(int64(e[0]), int64(e[1])) {
					t.Fatalf("lost the edge %v", e)
				}
			}
		}))
	}
}

// A file that states its size and is cut anywhere never passes in silence,
// unless the cut is within the last edge, where nothing can tell.
func TestTruncationIsNoticed(t *testing.T) {
	for _, format := range []graphio.Format{graphio.KONECT, graphio.DIMACS, graphio.PACE, graphio.METIS, graphio.MatrixMarket} {
		t.Run(format.String(), rapid.MakeCheck(func(t *rapid.T) {
			text := models.Draw(t, "graph").write(format)
			lastLine := strings.LastIndex(strings.TrimSpace(text), "\n")
			f, err := read("g", text[:rapid.IntRange(0, lastLine).Draw(t, "cut")], graphio.WithFormat(format))
			if err == nil && len(f.Warnings) == 0 && f.Graphs[0].NumEdges() > 0 {
				t.Fatalf("read %q", draw(f))
			}
		}))
	}
}

func TestTablesFromEncodingCSV(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		label := rapid.StringMatching(`[a-cé河"]([a-c1 ,;|\t"#']{0,4}[a-c1"])?`)
		rows := rapid.SliceOfN(rapid.SliceOfNDistinct(label, 2, 2, rapid.ID), 1, 20).Draw(t, "rows")
		var b strings.Builder
		b.WriteString(rapid.SampledFrom([]string{"", "Survey\n\n", "Survey of trees, 2024\n"}).Draw(t, "title"))
		w := csv.NewWriter(&b)
		w.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
		header := rapid.SampledFrom([][]string{{"Source", "Target"}, {"FROM", "TO"}, {"src_id", "dst_id"}}).Draw(t, "header")
		if err := w.WriteAll(append([][]string{header}, rows...)); err != nil {
			t.Fatal(err)
		}
		f, err := read("stdin", save(t, b.String()))
		if err != nil {
			t.Fatal(err)
		}
		want, got := map[[2]string]bool{}, map[[2]string]bool{}
		for _, r := range rows {
			want[[2]string{slices.Min(r), slices.Max(r)}] = true
		}
		g := f.Graphs[0]
		for u := range g.NumVertices() {
			for v := range g.Neighbors(u) {
				got[[2]string{min(g.Label(u), g.Label(v)), max(g.Label(u), g.Label(v))}] = true
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	})
}
