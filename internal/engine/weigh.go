package engine

import "github.com/clique/clique/internal/cluster"

// unmovable is the weight of a state that cannot be encoded: more than any
// move could save. It is no fault until a scheduler moves the state regardless.
const unmovable = 1 << 31

// weigh returns the words that moving a node would take.
func (w *worker) weigh(j *job, node int) int {
	words, err := j.cohort.Encode(w.buffer[:0], node)
	if err != nil {
		return unmovable
	}
	w.measured(words)
	return max(1, len(words))
}

// StateWords returns the words that moving a live local node would take.
func (e *Engine) StateWords(job, node int) int { return e.workers[0].weigh(&e.jobs[job], node) }

// Weigh shows see the words that each local machine would send to move all its
// live nodes, paused ones too, and to move all its inputs. The jobs must have
// started, under WeighInputs, and be at home.
func (e *Engine) Weigh(see func(states, inputs *cluster.Gauge)) {
	var held []*job
	for i := range e.jobs {
		if len(e.jobs[i].live) > 0 {
			held = append(held, &e.jobs[i])
		}
	}
	e.each(held, func(w *worker, j *job) {
		for i := 0; i < len(j.live) && !e.Net.Stopped(); i++ {
			w.sent.Add(int(j.live[i]), w.weigh(j, int(j.live[i])))
		}
	})
	inputs := e.workers[0].inputs
	for _, w := range e.workers[1:] {
		inputs.Absorb(w.inputs)
	}
	see(e.Net.Sent, inputs)
	e.Net.Sent.Clear()
}

// WeighOutputs returns the words of the outputs that lie away from home in this
// process: by the machine that holds them, and by their home.
func (e *Engine) WeighOutputs() (held, homes *cluster.Gauge) {
	e.each(e.active, func(w *worker, j *job) {
		for node, status := range j.status {
			if status == finished && !e.Net.Stopped() {
				words := w.weigh(j, node)
				w.sent.Add(j.place.machine(node), words)
				w.received.Add(node, words)
			}
		}
	})
	held, homes = cluster.NewGauge(e.Net.N), cluster.NewGauge(e.Net.N)
	held.Absorb(e.Net.Sent)
	homes.Absorb(e.Net.Received)
	return held, homes
}
