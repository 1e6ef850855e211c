package mail

// tileRows is the number of words in a cache line.
const tileRows = 8

// tile holds back consecutive sweeps over the same receivers. Delivering them
// together is a blocked transposition: each receiver gets a cache line at a
// time instead of a word.
type tile struct {
	target header // what the rows' headers have in common
	to     int
	height int
	from   [tileRows]int32
	rows   [tileRows][]Word
}

func (t *tile) add(h header, words []Word) {
	t.target, t.to = h.target(), h.to()
	t.from[t.height], t.rows[t.height] = int32(h.from()), words
	t.height++
}

// flush moves the rows into box, where end says where each node's words go.
func (t *tile) flush(box columns, end []int32) {
	if t.height == tileRows {
		t.flushFull(box, end[t.to:][:len(t.rows[0])])
	} else {
		for r, row := range t.rows[:t.height] {
			from, end := t.from[r], end[t.to:][:len(row)]
			for i, at := range end {
				box.from[at], box.words[at], end[i] = from, row[i], at+1
			}
		}
	}
	t.height = 0
}

func (t *tile) flushFull(box columns, end []int32) {
	n := len(end)
	r0, r1, r2, r3 := t.rows[0][:n], t.rows[1][:n], t.rows[2][:n], t.rows[3][:n]
	r4, r5, r6, r7 := t.rows[4][:n], t.rows[5][:n], t.rows[6][:n], t.rows[7][:n]
	for i, at := range end {
		w := (*[tileRows]Word)(box.words[at:])
		w[0], w[1], w[2], w[3] = r0[i], r1[i], r2[i], r3[i]
		w[4], w[5], w[6], w[7] = r4[i], r5[i], r6[i], r7[i]
	}
	from := t.from
	for i, at := range end {
		*(*[tileRows]int32)(box.from[at:]) = from
		end[i] = at + tileRows
	}
}
