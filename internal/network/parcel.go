package network

import (
	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/route"
)

// A Parcel is words from one machine to another.
type Parcel struct {
	Label
	Words []Word
}

// ParcelWeight is what a parcel counts towards the limit on words in flight,
// beside its words, for its label. So does each piece that a router cuts it into.
const ParcelWeight = 8

// Label is the header that each word of a parcel carries. The model does not
// charge for its O(log n) bits, and the simulator stores it once a parcel.
type Label struct {
	From, To              int32 // machines
	Job, Sender, Receiver int32 // which job and nodes the words belong to, if any
	size                  int32 // the number of words, while they travel apart
}

// Note returns a parcel of control words.
func Note(from, to int, words ...Word) Parcel {
	return Parcel{Label{From: int32(from), To: int32(to)}, words}
}

// Origin returns the machine that sends a parcel.
func (p *Parcel) Origin() int { return int(p.From) }

// Target returns the machine that a parcel is for.
func (p *Parcel) Target() int { return int(p.To) }

var parcelFormat = cluster.Format[Parcel]{
	Append: func(dst []Word, p *Parcel) []Word {
		dst = append(dst, cluster.Pack(p.From, p.To), cluster.Pack(p.Sender, p.Receiver),
			cluster.Pack(p.Job, p.size), Word(len(p.Words)))
		return append(dst, p.Words...)
	},
	Read: func(src []Word) (p Parcel, rest []Word) {
		p.From, p.To = cluster.Unpack(src[0])
		p.Sender, p.Receiver = cluster.Unpack(src[1])
		p.Job, p.size = cluster.Unpack(src[2])
		p.Words = src[4 : 4+src[3]]
		return p, src[4+src[3]:]
	},
}

// Exchange moves parcels from local machines, charges for them and for what
// Sent and Received already hold, and returns the parcels for local machines.
// Those of one pair of machines keep their order.
func (net *Network) Exchange(kind Kind, parcels []Parcel) []Parcel {
	return net.exchange(kind, net.Router, parcels)
}

// Tell is a control exchange of a few words a pair, which go over their own
// links without the help of a router.
func (net *Network) Tell(parcels []Parcel) []Parcel {
	return net.exchange(Control, route.Direct, parcels)
}

func (net *Network) exchange(kind Kind, router route.Router, parcels []Parcel) []Parcel {
	for i := range parcels {
		net.Sent.Add(parcels[i].Origin(), len(parcels[i].Words))
	}
	if net.Strict() {
		parcels = net.Carry(router, parcels)
	} else {
		parcels = cluster.Ship(net.Cluster, parcelFormat, parcels, (*Parcel).Target)
	}
	for i := range parcels {
		net.Received.Add(parcels[i].Target(), len(parcels[i].Words))
	}
	net.Settle(kind)
	return parcels
}

func (net *Network) pair(p *Parcel) int { return p.Origin()*net.N + p.Target() }

func (net *Network) sortByPair(parcels []Parcel) []Parcel {
	return cluster.SortBy(cluster.SortBy(parcels, net.N, (*Parcel).Target), net.N, (*Parcel).Origin)
}

// Carry takes parcels over the links; the caller counts them and settles. The
// words of each pair form one stream for the router, and the labels cut the
// streams that arrive back into parcels.
func (net *Network) Carry(router route.Router, parcels []Parcel) []Parcel {
	parcels = net.sortByPair(parcels)
	var streams []route.Stream
	var joiner joiner
	for _, same := range cluster.Runs(parcels, net.pair) {
		if words := joiner.join(same); len(words) > 0 {
			streams = append(streams, route.Stream{Src: same[0].From, Dst: same[0].To, Words: words})
		}
		for i := range same {
			same[i].size, same[i].Words = int32(len(same[i].Words)), nil
		}
	}
	streams = net.Wire.Deliver(router, streams)

	parcels = cluster.Ship(net.Cluster, parcelFormat, parcels, (*Parcel).Target)
	parcels = cluster.SortBy(parcels, net.N, (*Parcel).Target)
	for i := range parcels {
		if size := parcels[i].size; size > 0 {
			s := &streams[0]
			parcels[i].Words, s.Words = s.Words[:size:size], s.Words[size:]
			if len(s.Words) == 0 {
				streams = streams[1:]
			}
		}
	}
	return parcels
}

// joiner lays the words of parcels end to end, with few allocations.
type joiner struct {
	free []Word
	slab int // the size of the last allocation
}

func (j *joiner) join(parcels []Parcel) []Word {
	if len(parcels) == 1 {
		return parcels[0].Words
	}
	total := wordsIn(parcels)
	if len(j.free) < total {
		j.slab = max(total, min(2*j.slab, 1<<12))
		j.free = make([]Word, j.slab)
	}
	words := j.free[:0:total]
	j.free = j.free[total:]
	for i := range parcels {
		words = append(words, parcels[i].Words...)
	}
	return words
}

func wordsIn(parcels []Parcel) (total int) {
	for i := range parcels {
		total += len(parcels[i].Words)
	}
	return total
}
