package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/clique/clique/chart"
)

type sweepCommand struct {
	trialFlags
	Jobs    []int  `default:"1,4,16,64,256" placeholder:"T" help:"The sizes of the batch (default: ${default})."`
	Repeats int    `default:"3" placeholder:"R" help:"Batches of each size, with the seeds from --seed upwards (default: ${default})."`
	CSV     string `name:"csv" placeholder:"FILE" help:"Write the means and ranges as CSV."`
	SVG     string `name:"svg" placeholder:"FILE" help:"Write a plot as SVG."`
	PNG     string `name:"png" placeholder:"FILE" help:"Write a plot as PNG."`

	sweep chart.Sweep
}

func (c *sweepCommand) targets() []target {
	return []target{{"--csv", c.CSV, c.sweep.WriteCSV}, {"--svg", c.SVG, c.sweep.WriteSVG}, {"--png", c.PNG, c.sweep.WritePNG}}
}

func (c *sweepCommand) check(g *globals) error {
	if len(c.Jobs) == 0 {
		return errors.New("--jobs is empty: want sizes such as 1,4,16")
	}
	slices.Sort(c.Jobs)
	c.Jobs = slices.Compact(c.Jobs)
	if err := cmp.Or(c.resolve(), atLeast("--jobs", c.Jobs[0], 1), atLeast("--repeats", c.Repeats, 1)); err != nil {
		return err
	}
	if g.Seed > math.MaxUint64-uint64(c.Repeats-1) {
		return fmt.Errorf("--seed is %d, which leaves no room for %d repeats", g.Seed, c.Repeats)
	}
	return checkTargets(g, c.targets())
}

func (c *sweepCommand) run(ctx context.Context, a *app) error {
	if err := a.probe(c.targets()); err != nil {
		return err
	}
	c.sweep.Title = fmt.Sprintf("%s on %s: rounds per job", c.workload.Name, count(c.nodes(), "node", "nodes"))
	c.sweep.Caption = c.caption(a.globals)
	a.console.plan(len(c.Jobs) * c.Repeats * len(c.schedulers))
	// The largest goes first, so that a size past the limits is refused at the start.
	for _, jobs := range slices.Backward(c.Jobs) {
		for repeat := range uint64(c.Repeats) {
			t := trial{jobs: jobs, seed: a.Seed + repeat}
			outcomes, failures, err := c.try(ctx, a, t)
			if err != nil {
				return err
			}
			if len(failures) > 0 {
				return fmt.Errorf("with %s and seed %d: %w", count(jobs, "job", "jobs"), t.seed, failures[0])
			}
			for _, o := range outcomes {
				c.sweep.Add(o.Scheduler, t.seed, o.Report)
			}
		}
	}
	if a.JSON {
		return a.deliver(ctx, c.sweep.WriteJSON, c.targets()...)
	}
	return a.deliver(ctx, c.sweep.WriteTable, c.targets()...)
}

func (c *sweepCommand) caption(g *globals) string {
	caption := fmt.Sprintf("%s, seed %d", g.setting(), g.Seed)
	if c.Repeats > 1 {
		caption = fmt.Sprintf("%s, mean of seeds %d to %d", g.setting(), g.Seed, g.Seed+uint64(c.Repeats-1))
	}
	if c.tellsDelay() {
		caption += "; delay is told the local congestion"
	}
	return caption
}
