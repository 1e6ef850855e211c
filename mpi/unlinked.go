//go:build !mpi

package mpi

// linked is the MPI library of this program: none.
var linked library
