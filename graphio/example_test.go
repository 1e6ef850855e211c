package graphio_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"

	"github.com/clique/clique/graphio"
)

func Example() {
	const table = `Source;Target;Weight
oak;elm;2
elm;ash;1
fir;fir;5
`
	f, err := graphio.Read(context.Background(), strings.NewReader(table), "trees.csv")
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range f.Warnings {
		fmt.Println(w)
	}
	g := f.Graphs[0]
	for v := range g.NumVertices() {
		fmt.Print(g.Label(v), ":")
		for w := range g.Neighbors(v) {
			fmt.Print(" ", g.Label(w))
		}
		fmt.Println()
	}
	// Output:
	// trees.csv: line 4: dropped 1 self-loop
	// ash: elm
	// elm: ash oak
	// fir:
	// oak: elm
}

// A graph6 file holds one graph a line.
func ExampleRead() {
	f, err := graphio.Read(context.Background(), strings.NewReader("Bw\nCh\n"), "stdin")
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range f.Graphs {
		fmt.Printf("%v, line %d: %d vertices, %d edges\n", f.Format, g.Line(), g.NumVertices(), g.NumEdges())
	}
	// Output:
	// graph6, line 1: 3 vertices, 3 edges
	// graph6, line 2: 4 vertices, 3 edges
}

func ExampleWithHeader() {
	const table = "tree,fungus\noak,truffle\n"
	_, err := graphio.Read(context.Background(), strings.NewReader(table), "roots.csv")
	if errors.Is(err, graphio.ErrAmbiguous) {
		fmt.Println(err)
	}
	f, err := graphio.Read(context.Background(), strings.NewReader(table), "roots.csv", graphio.WithHeader(graphio.HeaderYes))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Graphs[0].NumEdges(), "edge")
	// Output:
	// roots.csv: line 1: ambiguous first row: "tree,fungus" could be a header or an edge; set the header option to yes or no
	// 1 edge
}
