package mail

const (
	traySize   = 128
	shortBurst = 8 // the longest burst that goes through a tray
)

// A tray holds single words on their way to scattered inboxes. Placing them in
// tight loops lets the processor wait for many cache misses at once.
type tray struct {
	n        int
	to, from [traySize]int32
	words    [traySize]Word
}

func (t *tray) add(to, from int32, w Word) {
	t.to[t.n], t.from[t.n], t.words[t.n] = to, from, w
	t.n++
}

// flush moves the words into box, where end says where each node's go.
func (t *tray) flush(box columns, end []int32) {
	places := t.to[:t.n]
	for i, to := range places {
		places[i] = end[to]
		end[to]++
	}
	for i, place := range places {
		box.from[place], box.words[place] = t.from[i], t.words[i]
	}
	t.n = 0
}
