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
	t.reset(n)
	size, swept := 0, false
	for i := range logs {
		size += logs[i].index.size + logs[i].bulk.size
	}
	for i := range logs {
		for h := range logs[i].headers {
			switch to, count := h.to(), h.count(); {
			case h.shape() == burst:
				t.add(to, int32(count))
			case h.shape() == cast:
				t.casts++
			case size >= n: // enough words to pay for one pass over the nodes
				if len(t.edges) <= n {
					t.edges = make([]int32, n+1)
				}
				t.edges[to]++
				t.edges[to+count]--
				swept = true
			default:
				for k := range count {
					t.add(to+k, 1)
				}
			}
		}
	}
	if swept {
		t.addSweeps(n)
	}
	if len(t.touched) > max(1<<10, n/16) {
		t.sortReceivers(n)
	}
}

func (t *Tally) reset(n int) {
	for _, node := range t.touched {
		t.count[node] = 0
	}
	if len(t.count) < n {
		t.count, t.touched = make([]int32, n), make([]int32, n)
	}
	t.touched, t.casts = t.touched[:0], 0
}

func (t *Tally) add(to int, count int32) {
	if t.count[to] == 0 {
		t.touched = append(t.touched, int32(to))
	}
	t.count[to] += count
}

func (t *Tally) addSweeps(n int) {
	open := int32(0)
	for node, edge := range t.edges[:n+1] {
		if open += edge; open > 0 {
			t.add(node, open)
		}
	}
	clear(t.edges[:n+1])
}

// sortReceivers lets whoever goes through many receivers go through memory in order.
func (t *Tally) sortReceivers(n int) {
	t.touched = t.touched[:0]
	for node, count := range t.count[:n] {
		if count > 0 {
			t.touched = append(t.touched, int32(node))
		}
	}
}

// Receivers lists the nodes that got unicast words, in no special order.
func (t *Tally) Receivers() []int32 { return t.touched }

// Casts returns the number of broadcast words, which every node gets.
func (t *Tally) Casts() int { return t.casts }

// Of returns the number of words for one node, broadcasts included.
func (t *Tally) Of(node int) int { return int(t.count[node]) + t.casts }
