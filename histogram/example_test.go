package histogram_test

import (
	"context"
	"fmt"
	"log"

	"github.com/clique/clique"
	"github.com/clique/clique/histogram"
)

func Example() {
	// Four nodes hold seven items in three bins.
	job, err := histogram.NewJob(histogram.Instance{Items: [][]int{{0, 2}, {2, 2, 1}, {}, {0, 2}}, Bins: 3})
	if err != nil {
		log.Fatal(err)
	}
	result, err := clique.Sequential(context.Background(), []clique.Job[*histogram.State]{job})
	if err != nil {
		log.Fatal(err)
	}
	counts, err := histogram.Answer(result.Outputs[0])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(counts, "in", result.Report.Rounds, "rounds")
	// Output: [2 1 4] in 2 rounds
}
