package engine

import "github.com/clique/clique/internal/cluster"

// shipment is about how many words a process sends in one call of the
// transport. Pages that have left are reused for those that arrive, so an
// exchange needs little memory beyond its words.
const shipment = 1 << 15

// courier holds the buffers that take logs to other processes.
type courier struct {
	queues     [][]outgoing // by process
	send, recv [][]Word
}

type outgoing struct {
	job  int32
	page []Word
}

// ship swaps each log of words for another process for the log of words from it.
func (e *Engine) ship() {
	net, c, pool := e.Net, &e.courier, &e.workers[0].pool
	if c.queues == nil {
		c.queues, c.send, c.recv = make([][]outgoing, net.Size), make([][]Word, net.Size), make([][]Word, net.Size)
	}
	for p := range c.queues {
		c.queues[p] = c.queues[p][:0]
		for _, j := range e.busy {
			if p != net.Rank {
				j.logs[p].Drain(func(page []Word) { c.queues[p] = append(c.queues[p], outgoing{int32(j.index), page}) })
			}
		}
	}
	next := make([]int, net.Size)
	for more := Word(1); more != 0; {
		more = 0
		for p, queue := range c.queues {
			c.send[p] = append(c.send[p][:0], 0)
			for ; next[p] < len(queue) && len(c.send[p]) <= shipment/net.Size; next[p]++ {
				out := queue[next[p]]
				c.send[p] = append(append(c.send[p], cluster.Pack(out.job, int32(len(out.page)))), out.page...)
				pool.Put(out.page)
			}
			more |= Word(len(queue) - next[p])
		}
		for p := range c.send {
			c.send[p][0] = more
		}
		net.Swap(c.send, c.recv)
		for p, words := range c.recv {
			more |= words[0]
			for words = words[1:]; len(words) > 0; {
				job, size := cluster.Unpack(words[0])
				e.wake(&e.jobs[job])
				e.jobs[job].logs[p].AppendPage(words[1:1+size], pool)
				words = words[1+size:]
			}
		}
	}
}
