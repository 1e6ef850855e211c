package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/clique/clique"
	"github.com/clique/clique/chart"
)

type compareCommand struct {
	trialFlags
	Jobs *int   `placeholder:"T" help:"Jobs in the batch (default: the workload's own)."`
	HTML string `name:"html" placeholder:"FILE" help:"Write a page with the table, the rounds by kind and a heat map of each scheduler's load."`

	page chart.Page
}

func (c *compareCommand) jobs() int { return valueOr(c.Jobs, c.workload.Jobs) }

func (c *compareCommand) targets() []target {
	return []target{{"--html", c.HTML, func(w io.Writer) error { return c.page.WriteHTML(w) }}}
}

func (c *compareCommand) check(g *globals) error {
	if err := c.resolve(); err != nil {
		return err
	}
	return cmp.Or(atLeast("--jobs", c.jobs(), 1), checkTargets(g, c.targets()))
}

func (c *compareCommand) run(ctx context.Context, a *app) error {
	if err := a.probe(c.targets()); err != nil {
		return err
	}
	a.console.plan(len(c.schedulers))
	outcomes, failures, err := c.try(ctx, a, trial{jobs: c.jobs(), seed: a.Seed, record: c.HTML != "" && a.peers.first()})
	if err != nil {
		return err
	}
	c.page = chart.Page{
		Title:   fmt.Sprintf("%s: %s of %s", c.workload.Name, count(c.jobs(), "job", "jobs"), count(c.nodes(), "node", "nodes")),
		Caption: fmt.Sprintf("Each job: %s. Run in the %s, with seed %d.", c.workload.About, a.setting(), a.Seed),
	}
	for _, o := range outcomes {
		c.page.Runs = append(c.page.Runs, chart.Run{Scheduler: o.Scheduler, Report: o.Report, Load: o.load, Note: o.note()})
	}
	failures.add(a.deliver(ctx, func(w io.Writer) error {
		if a.JSON {
			return writeJSON(w, struct {
				Runs []outcome `json:"runs"`
			}{outcomes})
		}
		_, err := fmt.Fprintf(w, "%s, %s, seed %d\n\n%s", c.page.Title, a.setting(), a.Seed, tabulate(outcomes))
		return err
	}, c.targets()...))
	return failures.orNil()
}

// verdict says in a word how the outputs compare with the baseline's.
func (o outcome) verdict() string {
	switch {
	case slices.ContainsFunc(o.Jobs, func(job clique.JobReport) bool { return job.Failed }):
		return "FAILED"
	case !o.Matches:
		return "DIFFER"
	case o.Scheduler == baseline:
		return "baseline"
	}
	return "equal"
}

// note is the verdict for the page.
func (o outcome) note() string {
	note := "outputs " + o.verdict()
	if o.Scheduler == baseline {
		note = o.verdict()
	}
	if o.Told != nil {
		note += fmt.Sprintf("; told local congestion %.6g", *o.Told)
	}
	return note
}

func tabulate(outcomes []outcome) string {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 0, ' ', tabwriter.AlignRight)
	width := len(slices.MaxFunc(schedulerNames(), func(a, b string) int { return len(a) - len(b) }))
	row := func(name, figures, verdict string) {
		_, _ = fmt.Fprintf(table, "%-*s\t  %s\t  %s\n", width, name, strings.ReplaceAll(figures, "\t", "\t  "), verdict) // a Builder takes every write
	}
	row("scheduler", "rounds\tper job\tlower bound\tspeed-up", "outputs")
	footnote := ""
	for _, o := range outcomes {
		speedup := "-"
		if o.Rounds > 0 {
			speedup = fmt.Sprintf("%.2fx", float64(outcomes[0].Rounds)/float64(o.Rounds))
		}
		row(o.Scheduler, fmt.Sprintf("%d\t%.3f\t%d\t%s", o.Rounds, o.AmortizedRounds, o.LowerBound, speedup), o.verdict())
		switch {
		case o.Told != nil:
			footnote = fmt.Sprintf("\ndelay was told the local congestion, %.6g, from sequential's run.\n", *o.Told)
		case o.Scheduler == delay:
			footnote = "\ndelay was not told the local congestion.\n"
		}
	}
	_ = table.Flush()
	return b.String() + footnote
}
