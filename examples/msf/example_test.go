package msf_test

import (
	"context"
	"fmt"
	"log"

	"github.com/clique/clique"
	"github.com/clique/clique/examples/msf"
)

func Example() {
	// A square with a diagonal, and an edge apart from it.
	job, err := msf.NewJob(6, []msf.Edge{
		{U: 0, V: 1, Weight: 1}, {U: 1, V: 2, Weight: 4}, {U: 2, V: 3, Weight: 2}, {U: 3, V: 0, Weight: 5},
		{U: 0, V: 2, Weight: 3}, {U: 4, V: 5, Weight: 0.5},
	})
	if err != nil {
		log.Fatal(err)
	}
	outputs, report, err := clique.Run(context.Background(), job)
	if err != nil {
		log.Fatal(err)
	}
	forest, err := msf.Forest(outputs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(forest, "in", report.Rounds, "rounds")
	// Output: [{4 5 0.5} {0 1 1} {2 3 2} {0 2 3}] in 5 rounds
}
