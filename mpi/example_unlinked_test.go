//go:build !mpi

package mpi_test

import (
	"fmt"

	"github.com/clique/clique/mpi"
)

// Without the build tag mpi, Init says how to get it.
func ExampleInit() {
	_, err := mpi.Init()
	fmt.Println(err)
	// Output: mpi: this program was built without MPI; build it with -tags mpi
}
