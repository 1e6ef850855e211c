package mpi_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/clique/clique"
	"github.com/clique/clique/histogram"
	"github.com/clique/clique/mpi"
)

// This program prints the same under mpirun, alone, and built without MPI.
func Example() {
	var opts []clique.Option
	first := true
	switch world, err := mpi.Init(); {
	case err == nil:
		defer func() { _ = world.Close() }()
		opts, first = append(opts, clique.WithTransport(world)), world.Rank() == 0
	case !errors.Is(err, mpi.ErrNotBuilt):
		log.Fatal(err)
	}

	job, err := histogram.NewJob(histogram.Instance{Bins: 2, Items: [][]int{{0, 1}, {1}, {1, 1}, {0}}})
	if err != nil {
		log.Fatal(err)
	}
	outputs, report, err := clique.Run(context.Background(), job, opts...)
	if err != nil {
		log.Fatal(err)
	}
	if counts, err := histogram.Answer(outputs); first {
		fmt.Println(counts, report.Rounds, err)
	}
	// Output: [2 4] 2 <nil>
}
