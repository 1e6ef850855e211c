package chart

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/clique/clique"
)

// A Sweep shows the rounds per job against the number of jobs, for each
// scheduler. The zero value is empty and ready for [Sweep.Add]. Writing an empty
// sweep is an error.
type Sweep struct {
	// Title heads the table and the plots, and Caption stands below it. Both
	// may be empty.
	Title, Caption string

	schedulers []string // in the order of their first Add
	samples    map[position][]sample
}

type position struct {
	scheduler string
	jobs      int
}

// A sample is one run.
type sample struct {
	Seed       uint64 `json:"seed"`
	Rounds     int    `json:"rounds"`
	LowerBound int    `json:"lower_bound"`
}

// A point sums up the runs of one scheduler on batches of one size.
type point struct {
	Scheduler string   `json:"scheduler"`
	Jobs      int      `json:"jobs"`
	Mean      float64  `json:"rounds_per_job"`
	Min       float64  `json:"min_rounds_per_job"`
	Max       float64  `json:"max_rounds_per_job"`
	Bound     float64  `json:"lower_bound_per_job"`
	Runs      []sample `json:"runs"`
}

// Add records a run. Runs of one scheduler with the same number of jobs are
// repeats: they are shown as a mean and a range, and seed tells them apart in
// JSON. A run without jobs has no rounds per job, and is left out.
func (s *Sweep) Add(scheduler string, seed uint64, report clique.Report) {
	if len(report.Jobs) == 0 {
		return
	}
	if s.samples == nil {
		s.samples = map[position][]sample{}
	}
	if !slices.Contains(s.schedulers, scheduler) {
		s.schedulers = append(s.schedulers, scheduler)
	}
	at := position{scheduler, len(report.Jobs)}
	s.samples[at] = append(s.samples[at], sample{seed, report.Rounds, report.LowerBound})
}

// sizes returns the numbers of jobs in ascending order.
func (s *Sweep) sizes() []int {
	sizes := map[int]bool{}
	for at := range s.samples {
		sizes[at.jobs] = true
	}
	return slices.Sorted(maps.Keys(sizes))
}

func (s *Sweep) point(scheduler string, jobs int) (_ point, ok bool) {
	runs := s.samples[position{scheduler, jobs}]
	if len(runs) == 0 {
		return point{}, false
	}
	least, most, rounds, bounds := runs[0].Rounds, runs[0].Rounds, 0, 0
	for _, run := range runs {
		least, most = min(least, run.Rounds), max(most, run.Rounds)
		rounds, bounds = rounds+run.Rounds, bounds+run.LowerBound
	}
	t, all := float64(jobs), float64(jobs)*float64(len(runs))
	return point{scheduler, jobs, float64(rounds) / all, float64(least) / t, float64(most) / t, float64(bounds) / all, runs}, true
}

// points returns the points of the given schedulers, each by ascending size.
func (s *Sweep) points(schedulers ...string) []point {
	var points []point
	sizes := s.sizes()
	for _, scheduler := range schedulers {
		for _, jobs := range sizes {
			if p, ok := s.point(scheduler, jobs); ok {
				points = append(points, p)
			}
		}
	}
	return points
}

// bound returns the lower bound per job at one size. Schedulers that ran the
// same batches agree on it; otherwise it is the least, which holds for all.
func (s *Sweep) bound(jobs int) float64 {
	var bounds []float64
	for _, scheduler := range s.schedulers {
		if p, ok := s.point(scheduler, jobs); ok {
			bounds = append(bounds, p.Bound)
		}
	}
	return slices.Min(bounds)
}

// write gives every format the same errors.
func (s *Sweep) write(format func() error) error {
	if s == nil || len(s.samples) == 0 {
		return errors.New("chart: the sweep has no runs with jobs")
	}
	if err := format(); err != nil {
		return fmt.Errorf("chart: %w", err)
	}
	return nil
}

// WriteTable writes the mean rounds per job as aligned text, with a row for each
// number of jobs and a column for each scheduler.
func (s *Sweep) WriteTable(w io.Writer) error {
	return s.write(func() error {
		var b strings.Builder
		b.WriteString(cmp.Or(visible(s.Title), "Rounds per job") + "\n")
		if s.Caption != "" {
			b.WriteString(visible(s.Caption) + "\n")
		}
		head := []string{"\njobs"}
		for _, scheduler := range s.schedulers {
			head = append(head, visible(scheduler))
		}
		rows := [][]string{append(head, "lower bound")}
		for _, jobs := range s.sizes() {
			row := []string{strconv.Itoa(jobs)}
			for _, scheduler := range s.schedulers {
				text := "-"
				if p, ok := s.point(scheduler, jobs); ok {
					text = figure(p.Mean)
				}
				row = append(row, text)
			}
			rows = append(rows, append(row, figure(s.bound(jobs))))
		}
		table := tabwriter.NewWriter(&b, 0, 0, 0, ' ', tabwriter.AlignRight)
		for _, row := range rows {
			_, _ = io.WriteString(table, strings.Join(row, "\t  ")+"\t\n") // a Builder takes every write
		}
		_ = table.Flush()
		_, err := io.WriteString(w, b.String())
		return err
	})
}

// WriteCSV writes a row for each scheduler and number of jobs, under the header
//
//	scheduler,jobs,repeats,rounds_per_job,min_rounds_per_job,max_rounds_per_job,lower_bound_per_job
//
// A name that a spreadsheet would take for a formula gets an apostrophe in front.
func (s *Sweep) WriteCSV(w io.Writer) error {
	return s.write(func() error {
		rows := [][]string{{"scheduler", "jobs", "repeats", "rounds_per_job", "min_rounds_per_job", "max_rounds_per_job", "lower_bound_per_job"}}
		for _, p := range s.points(s.schedulers...) {
			row := []string{cell(p.Scheduler), strconv.Itoa(p.Jobs), strconv.Itoa(len(p.Runs))}
			for _, x := range []float64{p.Mean, p.Min, p.Max, p.Bound} {
				row = append(row, strconv.FormatFloat(x, 'f', -1, 64))
			}
			rows = append(rows, row)
		}
		return csv.NewWriter(w).WriteAll(rows)
	})
}

// WriteJSON writes an object with "title", "caption" and "points". A point has
// the fields of [Sweep.WriteCSV], but in place of "repeats" it lists its "runs",
// each with "seed", "rounds" and "lower_bound".
func (s *Sweep) WriteJSON(w io.Writer) error {
	return s.write(func() error {
		return json.NewEncoder(w).Encode(struct {
			Title   string  `json:"title"`
			Caption string  `json:"caption"`
			Points  []point `json:"points"`
		}{s.Title, s.Caption, s.points(s.schedulers...)})
	})
}
