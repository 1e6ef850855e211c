package balance

import "sort"

// A Team is an overloaded machine and the machines that take its excess.
// Each helper serves one source, so it gets at most one node of each job.
type Team struct {
	Source  int
	Helpers []int
}

// Teams finds a low cap such that the machines above it can be given helpers
// with room for all their excess. It returns the teams, and the largest load of
// a machine that is no source.
//
// The cap is at most ⌈4m/n⌉ for m words in all. Counting both directions, the
// loads add up to at most 2m; fewer than 2m/cap machines are sources; and each
// wastes at most cap of its last helper's room. So n·cap ≥ 4m leaves enough.
func Teams(loads []Load) (teams []Team, rest int) {
	var total Load
	for _, load := range loads {
		total = total.Plus(load)
	}
	enough := (4*total.Max() + len(loads) - 1) / len(loads)
	limit := sort.Search(enough, func(limit int) bool { return staff(loads, limit, nil) })
	staff(loads, limit, func(source, helper int) {
		if len(teams) == 0 || teams[len(teams)-1].Source != source {
			teams = append(teams, Team{Source: source})
		}
		last := &teams[len(teams)-1]
		last.Helpers = append(last.Helpers, helper)
	})
	for _, load := range loads {
		if load.Max() <= limit {
			rest = max(rest, load.Max())
		}
	}
	return teams, rest
}

// staff hands out helpers in order, and reports whether there were enough.
func staff(loads []Load, limit int, hire func(source, helper int)) bool {
	helper := 0
	for source, load := range loads {
		if load.Max() <= limit {
			continue
		}
		for excess := load.Send + load.Recv - limit; excess > 0; helper++ {
			if helper == len(loads) {
				return false
			}
			if room := limit - loads[helper].Max(); room > 0 {
				if excess -= room; hire != nil {
					hire(source, helper)
				}
			}
		}
	}
	return true
}

// Shed cuts a source's items so that no machine of its team passes limit. The
// source keeps the first run, and run i+1 goes to helper i. It reports whether
// all items found room, which is certain at the cap plus the largest item.
func (t Team) Shed(items []Item, loads []Load, limit int) (runs [][]Item, fits bool) {
	take := func(load Load) {
		end := 0
		for ; end < len(items) && load.Plus(items[end].Load).Max() <= limit; end++ {
			load = load.Plus(items[end].Load)
		}
		runs, items = append(runs, items[:end]), items[end:]
	}
	take(Load{})
	for _, helper := range t.Helpers {
		take(loads[helper])
	}
	return runs, len(items) == 0
}
