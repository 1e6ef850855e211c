package clique

import (
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/clique/clique/internal/balance"
	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/engine"
	"github.com/clique/clique/internal/network"
)

// Shedding is how Deterministic, and Auto, relieve overloaded machines for one
// epoch. It takes up to four control rounds: all machines give their loads;
// each overloaded one quotes what its team can achieve; it tells each helper a
// range of jobs; and the helpers tell everyone.

// fieldBits is the width of each of the two counts in a poll's note. Neither
// exceeds the nodes of all jobs.
const fieldBits = 31

func twoFields(hi, lo int) int {
	return min(hi, math.MaxInt32)<<fieldBits | min(lo, math.MaxInt32)
}

func fields(w Word) (hi, lo int) { return int(w >> fieldBits), int(w & math.MaxInt32) }

func loadOf(heard network.Said) balance.Load {
	send, recv := fields(heard.Word)
	return balance.Load{Send: send, Recv: recv}
}

// pollLoads has each machine broadcast the sum of its nodes' MsgCounts.
func (r *run) pollLoads() (loads []network.Said, alive bool) {
	r.Count()
	return r.Poll(engine.Question{Notes: func(notes *cluster.Gauge) {
		r.EachLive(func(_, node int, b engine.Bounds) { notes.Add(node, twoFields(int(b.Send), int(b.Recv))) })
	}})
}

// roundsAtHome is what the loads cost if no node moves.
func (r *run) roundsAtHome(loads []network.Said) int {
	heaviest := 1
	for _, heard := range loads {
		heaviest = max(heaviest, loadOf(heard).Max())
	}
	return ceilDiv(heaviest, r.n)
}

// holdings lists the live nodes of the local machines that are wanted.
func (r *run) holdings(wanted func(machine int) bool) []balance.Holding {
	items := map[int][]balance.Item{}
	r.EachLive(func(job, node int, b engine.Bounds) {
		if wanted(node) {
			items[node] = append(items[node], balance.Item{Job: job, Load: balance.Load{Send: int(b.Send), Recv: int(b.Recv)}})
		}
	})
	var holdings []balance.Holding
	for _, m := range slices.Sorted(maps.Keys(items)) {
		holdings = append(holdings, balance.Holding{Machine: m, Items: items[m]})
	}
	return holdings
}

// An offer is a way to shed, whose price all machines know.
type offer struct {
	rounds   int // for the rest of the epoch, if the states come back as large as they left
	limit    int // the common cap, in words
	loads    []balance.Load
	teams    map[int]balance.Team // by source
	holdings []balance.Holding    // of the local sources
}

// quoteShedding prices shedding, for a control round. If the loads alone show
// that it cannot beat the given rounds, it spends nothing.
func (r *run) quoteShedding(heard []network.Said, toBeat int) offer {
	const overhead = 5 // the quote, two rounds to publish the loans, and one each way for the states
	var total balance.Load
	for _, h := range heard {
		total = total.Plus(loadOf(h))
	}
	if ceilDiv(total.Max(), r.n*r.n)+overhead >= toBeat {
		return offer{rounds: math.MaxInt}
	}
	o := offer{loads: make([]balance.Load, r.n), teams: map[int]balance.Team{}}
	for _, h := range heard {
		o.loads[h.Machine] = loadOf(h)
	}
	teams, rest := balance.Teams(o.loads)
	floor := max(1, ceilDiv(rest, r.n))
	if floor+overhead >= toBeat || len(teams) == 0 {
		return offer{rounds: math.MaxInt}
	}
	for _, team := range teams {
		o.teams[team.Source] = team
	}
	isSource := func(m int) bool { return o.loads[m].Max() > rest }
	o.holdings = r.holdings(isSource)

	var quotes []network.Said
	for _, h := range o.holdings {
		team := o.teams[h.Machine]
		payload := floor + sort.Search(ceilDiv(o.loads[h.Machine].Max(), r.n)-floor, func(extra int) bool {
			_, fits := team.Shed(h.Items, o.loads, (floor+extra)*r.n)
			return fits
		})
		runs, _ := team.Shed(h.Items, o.loads, payload*r.n)
		words := 0
		for _, item := range h.Items[len(runs[0]):] {
			words += r.StateWords(item.Job, h.Machine)
		}
		quotes = append(quotes, network.Said{Machine: h.Machine, Word: Word(twoFields(payload, ceilDiv(words, r.n)))})
	}
	payload, migration := floor, 1
	for _, quote := range r.Net.Broadcast(quotes) {
		p, m := fields(quote.Word)
		payload, migration = max(payload, p), max(migration, m)
	}
	o.limit, o.rounds = payload*r.n, 2+payload+2*migration
	return o
}

// shed takes an offer: the sources cut their nodes at the common cap, and the
// loans become known to all.
func (r *run) shed(o offer) []loan {
	var notices []network.Parcel
	for _, h := range o.holdings {
		team := o.teams[h.Machine]
		runs, _ := team.Shed(h.Items, o.loads, o.limit)
		for i, helper := range team.Helpers {
			if len(runs[i+1]) > 0 {
				notices = append(notices, network.Note(h.Machine, helper, jobRange(runs[i+1])))
			}
		}
	}
	sourceOf := map[int]int{}
	for source, team := range o.teams {
		for _, helper := range team.Helpers {
			sourceOf[helper] = source
		}
	}
	var loans []loan
	for _, heard := range r.Net.Broadcast(r.Net.Repeat(r.Net.Tell(notices))) {
		loans = append(loans, newLoan(sourceOf[heard.Machine], heard))
	}
	return loans
}

// jobRange names a run of items by its first and last job.
func jobRange(items []balance.Item) Word {
	if len(items) == 0 {
		return 0
	}
	return Word(twoFields(items[0].Job, items[len(items)-1].Job+1))
}

// newLoan reads the jobRange that a machine says it takes from owner.
func newLoan(owner int, heard network.Said) loan {
	lo, hi := fields(heard.Word)
	return loan{node: owner, lo: lo, hi: hi, to: heard.Machine}
}
