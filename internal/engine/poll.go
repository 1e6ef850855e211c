package engine

import (
	"slices"

	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/network"
)

// The low bits of a machine's word in a poll.
const (
	aliveBit = 1 << iota
	failureBit
	noteShift = iota
)

// A Question is what a scheduler adds to a poll.
type Question struct {
	// Notes sets a number below 2⁶² for any local machines, which all will hear.
	Notes func(notes *cluster.Gauge)
	// Private, if not nil, is filled by Notes too, as for network.Canvass.
	Private *cluster.Gauge
}

// Alive spends a control round to tell all machines whether an active job has
// a live node.
func (e *Engine) Alive() bool {
	_, alive := e.Poll(Question{})
	return alive
}

// Poll is Alive, with a note from each machine in the same word. The notes are
// ordered by machine, and valid until the next poll; a machine with nothing to
// say stays silent. If one reports a failure, the failed jobs are announced and
// dropped, and the question is put again.
func (e *Engine) Poll(q Question) (notes []network.Said, alive bool) {
	for {
		if q.Notes != nil {
			q.Notes(e.notes)
		}
		if said := e.answers(); q.Private != nil {
			notes = e.Net.Canvass(said, q.Private)
		} else {
			notes = e.Net.Broadcast(said)
		}
		var flags Word
		for i := range notes {
			flags |= notes[i].Word
			notes[i].Word >>= noteShift
		}
		if flags&failureBit == 0 {
			return notes, flags&aliveBit != 0
		}
		slices.SortFunc(e.failures, network.CompareSaid)
		e.drop(e.Net.Union(slices.Compact(e.failures)))
	}
}

// answers returns the word of each local machine that has something to say.
func (e *Engine) answers() []network.Said {
	flags := e.Net.Sent // idle between exchanges
	for _, j := range e.busy {
		if flags.Len() == e.Net.Hi-e.Net.Lo {
			break
		}
		for _, node := range j.live {
			if m := j.place.machine(int(node)); flags.Of(m) == 0 {
				flags.Add(m, aliveBit)
			}
		}
	}
	for _, f := range e.failures {
		flags.Add(f.Machine, failureBit&^flags.Of(f.Machine))
	}
	for m, note := range e.notes.All {
		flags.Add(m, note<<noteShift)
	}
	flags.Sort()
	e.said = slices.Grow(e.said[:0], flags.Len())
	for m, word := range flags.All {
		e.said = append(e.said, network.Said{Machine: m, Word: Word(word)})
	}
	flags.Clear()
	e.notes.Clear()
	return e.said
}

// AliveForFree is Alive at no cost. It is the model's one exception, for the
// sequential baseline, and serves a single active job.
func (e *Engine) AliveForFree() bool {
	flags := [2]int{len(e.busy), len(e.failures)}
	e.Net.Reduce(flags[:], nil)
	if flags[1] > 0 {
		e.drop([]Word{Word(e.active[0].index)})
		return false
	}
	return flags[0] > 0
}

// drop ends jobs whose failure all machines have learned.
func (e *Engine) drop(jobs []Word) {
	for _, index := range jobs {
		e.jobs[index].failed = true
		e.release(&e.jobs[index])
	}
	e.failures = e.failures[:0]
	e.prune()
	e.collect()
}
