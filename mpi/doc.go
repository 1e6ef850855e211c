// Package mpi runs a batch on the processes of an MPI job.
//
// Every process runs the same program:
//
//	world, err := mpi.Init()
//	if err != nil {
//		return err
//	}
//	defer world.Close()
//	res, err := clique.Auto(ctx, jobs, clique.WithTransport(world))
//
// and gets the outputs and the Report that one process would.
//
// # Building
//
// The binding uses cgo, and is compiled only with the build tag mpi. Without
// it, [Init] returns [ErrNotBuilt], and neither MPI nor a C compiler is needed.
//
//	go build -tags mpi                         # Open MPI, or whatever pkg-config calls mpi-c
//	go build -tags mpi,mpich                   # pkg-config's mpich
//	CC=/opt/mpi/bin/mpicc go build -tags mpi,mpicc  # any MPI; CGO_CFLAGS and CGO_LDFLAGS work too
//
// # Threads
//
// MPI is started and ended on one thread, which is kept for the purpose. Other
// calls are made one at a time: on the caller's thread if the library grants
// MPI_THREAD_SERIALIZED, and otherwise on that same thread.
package mpi
