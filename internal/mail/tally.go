package mail

// Tally counts the words of a job's logs by receiver, in time proportional to
// the records rather than to the nodes.
type Tally struct {
	count   []int32 // unicast words by node; zero outside touched
	touched []int32
	edges   []int32 // +1 where a sweep starts, -1 after its end
	casts   int
}

// Count replaces the tally by that of logs, for a job of n nodes.
func (t *Tally) Count(logs []Log, n int) {
	for _, node := range t.touched {
		t.count[node] = 0
	}
	if len(t.count) < n {
		t.count, t.touched = make([]int32, n), make([]int32, n)
	}
	t.touched, t.casts = t.touched[:0], 0
	size := 0
	for i := range logs {
		size += logs[i].index.size + logs[i].bulk.size
	}
	if size >= n/4 {
		t.countMany(logs, n)
	} else {
		t.countFew(logs)
	}
}

// countFew lists each receiver when it first appears.
func (t *Tally) countFew(logs []Log) {
	add := func(to, words int) {
		if t.count[to] == 0 {
			t.touched = append(t.touched, int32(to))
		}
		t.count[to] += int32(words)
	}
	for i := range logs {
		for h := range logs[i].headers {
			switch h.shape() {
			case burst:
				add(h.to(), h.count())
			case sweep:
				for k := range h.count() {
					add(h.to()+k, 1)
				}
			case cast:
				t.casts++
			}
		}
	}
}

// countMany has enough words to pay for a pass over the nodes. It then needs no
// branch on a count that may miss the cache, marks a sweep only at its ends, and
// lists the receivers in the order of memory.
func (t *Tally) countMany(logs []Log, n int) {
	if len(t.edges) <= n {
		t.edges = make([]int32, n+1)
	}
	count, edges := t.count[:n], t.edges[:n+1]
	for i := range logs {
		for h := range logs[i].headers {
			switch h.shape() {
			case burst:
				count[h.to()] += int32(h.count())
			case sweep:
				edges[h.to()]++
				edges[h.to()+h.count()]--
			case cast:
				t.casts++
			}
		}
	}
	open, touched := int32(0), t.touched
	for node := range count {
		open += edges[node]
		if count[node] += open; count[node] > 0 {
			touched = append(touched, int32(node))
		}
	}
	t.touched = touched
	clear(edges)
}

// Receivers lists the nodes that got unicast words, in no special order.
func (t *Tally) Receivers() []int32 { return t.touched }

// Casts returns the number of broadcast words, which every node gets.
func (t *Tally) Casts() int { return t.casts }

// Of returns the number of words for one node, broadcasts included.
func (t *Tally) Of(node int) int { return int(t.count[node]) + t.casts }
