package pj_test

import (
	"context"
	"fmt"
	"log"

	"github.com/clique/clique"
	"github.com/clique/clique/pj"
)

// Both protocols follow pointer 0 through 16 rotations of five values.
func Example() {
	in := pj.Instance{Asker: 3, Pointer: 0}
	for range 16 {
		in.Permutations = append(in.Permutations, []int{2, 3, 4, 0, 1})
	}
	tree, err := pj.NewJob(in)
	if err != nil {
		log.Fatal(err)
	}
	chain, err := pj.NewChainJob(in)
	if err != nil {
		log.Fatal(err)
	}

	result, err := clique.Lockstep(context.Background(), []clique.Job[*pj.State]{tree, chain})
	if err != nil {
		log.Fatal(err)
	}
	for i, job := range result.Report.Jobs {
		answer, err := pj.Answer(result.Outputs[i])
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d, in %d rounds and %d words\n", job.Name, answer, job.Length, job.Words)
	}
	// Output:
	// pj: 2, in 6 rounds and 77 words
	// pj-chain: 2, in 17 rounds and 17 words
}
