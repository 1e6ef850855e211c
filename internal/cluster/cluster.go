// Package cluster spreads the machines of a clique over processes. Each
// process owns a contiguous range of machines and meets the others in
// collective calls, which all processes make in the same order.
//
// Nothing here is charged: this is the simulator's own plumbing, on which
// package network builds the exchanges of the model.
//
// A fault that ends the whole run unwinds by a panic, which [Catch] turns back
// into an error. That keeps the schedulers free of error handling, so that they
// read like the paper's pseudocode.
package cluster

import (
	"context"
	"fmt"
	"sync/atomic"
)

// Word is the unit of communication.
type Word = uint64

// Transport is the root package's Transport, which documents it.
type Transport interface {
	Rank() int
	Size() int
	AllToAll(send, recv [][]Word) error
}

// Cluster is one process's view of the processes of a run.
type Cluster struct {
	N          int // machines in the clique
	Rank, Size int // this process, and how many there are
	Lo, Hi     int // this process owns the machines from Lo to Hi-1

	ctx       context.Context
	transport Transport
	stop      atomic.Pointer[error]
	release   func() bool
}

// New returns a cluster of n machines. A nil transport means a single process.
// The caller must Close it.
func New(ctx context.Context, n int, transport Transport) *Cluster {
	c := &Cluster{N: n, Size: 1, ctx: ctx, transport: transport}
	if transport != nil {
		c.Rank, c.Size = transport.Rank(), transport.Size()
	}
	c.Lo, c.Hi = c.first(c.Rank), c.first(c.Rank+1)
	c.release = context.AfterFunc(ctx, func() { c.Stop(ctx.Err()) })
	return c
}

// Close lets go of the context.
func (c *Cluster) Close() { c.release() }

func (c *Cluster) first(rank int) int { return rank * c.N / c.Size }

// Owns reports whether a machine lives in this process.
func (c *Cluster) Owns(machine int) bool { return c.Lo <= machine && machine < c.Hi }

// Owner returns the process of a machine, and the end of that process's range.
func (c *Cluster) Owner(machine int) (rank, end int) {
	rank = ((machine+1)*c.Size - 1) / c.N
	return rank, c.first(rank + 1)
}

// Stop asks for the run to end with err. Any goroutine may call it; the first
// error wins, and takes effect at the next Check or collective call.
func (c *Cluster) Stop(err error) { c.stop.CompareAndSwap(nil, &err) }

// Stopped reports whether the run is about to end. It is cheap.
func (c *Cluster) Stopped() bool { return c.stop.Load() != nil }

type aborted struct{ err error }

// Abort ends the run with err, on every process.
func (c *Cluster) Abort(err error) {
	c.Stop(err)
	c.Check()
}

// Check ends the run, on every process, if it was stopped or cancelled here.
func (c *Cluster) Check() {
	if err := c.ctx.Err(); err != nil {
		c.Stop(err)
	}
	if !c.Stopped() {
		return
	}
	err := *c.stop.Load()
	if c.Size > 1 {
		// The others meet this in whichever collective call they make next.
		// If the transport fails too, err is still the cause to report.
		_ = c.transport.AllToAll(c.toAll(append(AppendError(nil, err), failing)), make([][]Word, c.Size))
	}
	panic(aborted{err})
}

// Catch stores the error of an aborted run in *err. It must be deferred.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case aborted:
		*err = r.err
	default:
		panic(r)
	}
}

// The last word of every message says whether the sender is going on.
const (
	running Word = 0x636c_6971_7565_0001
	failing Word = 0x636c_6971_7565_0002
)

// Swap sends send[p] to process p and stores what p sent in recv[p]. It may
// use the spare capacity of both, and needs more than one process.
func (c *Cluster) Swap(send, recv [][]Word) {
	c.Check()
	for p := range send {
		send[p] = append(send[p], running)
	}
	if err := c.transport.AllToAll(send, recv); err != nil {
		panic(aborted{fmt.Errorf("clique: transport: %w", err)})
	}
	for p, words := range recv {
		last := len(words) - 1
		switch {
		case last >= 0 && words[last] == running:
			recv[p] = words[:last]
		case last >= 0 && words[last] == failing:
			err, _ := ReadError(words)
			panic(aborted{fmt.Errorf("clique: process %d ended the run: %w", p, err)})
		default:
			panic(aborted{fmt.Errorf("clique: transport: the message from process %d is cut short or not part of this run", p)})
		}
	}
}

func (c *Cluster) toAll(words []Word) [][]Word {
	send := make([][]Word, c.Size)
	for p := range send {
		send[p] = words
	}
	return send
}
