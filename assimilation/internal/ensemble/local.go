package ensemble

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/localize"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// local does a separate analysis at each site, with the observations near it.
//
// Parameters and other variables without a position get the mean of the local
// transforms, since one analysis of all the observations would collapse their spread.
type local struct {
	sites     *localize.Sites
	locations *locations
	unlocated []int // this process's columns without a position
	averaging bool  // whether any process has such columns

	located, elements []int
	workers           []localWorker
	sums              linalg.Matrix // for each tile, its sum of transforms and then of weights
}

type localWorker struct {
	Workspace
	neighbors []localize.Neighbor
}

// Sites are analysed in tiles, whose sums are added in order so that threads do not affect the result.
const (
	minTile  = 16
	maxTiles = 128
)

func newLocal(c *Cloud, cutoff float64, directions []string) (*local, error) {
	first, end := team.Own(c.Team, c.Width)
	sites, err := localize.New(c.Model.Dynamics.Layout(), cutoff, directions, first, end)
	if err != nil {
		return nil, err
	}
	unlocated := slices.Clone(sites.Unlocated)
	for i := c.Size; i < c.Width; i++ {
		unlocated = append(unlocated, i)
	}
	l := &local{sites: sites, averaging: len(unlocated) > 0}
	l.unlocated = slices.DeleteFunc(unlocated, func(i int) bool { return i < first || i >= end })
	l.locations, err = newLocations(c)
	return l, err
}

// observe makes the table of the departures that this process's sites need, and tells the sites where they are.
func (l *local) observe(d *departures, due []filtering.Observation) (err error) {
	count := filtering.Count(due)
	l.located, l.elements = linalg.Grow(l.located, count)[:0], linalg.Grow(l.elements, count)[:0]
	for _, o := range due {
		if l.located, err = l.locations.appendTo(l.located, o, d.variance[len(l.located):]); err != nil {
			return fmt.Errorf("%s: %w", o.Label(), err)
		}
	}
	for _, k := range d.screen.Kept {
		l.elements = append(l.elements, l.located[k])
	}
	if d.cloud.Team.Size() == 1 {
		l.sites.Observe(l.elements)
		_, err = d.rangeTable(0, len(l.elements))
		return err
	}
	_, err = d.tableOf(l.sites.ObserveReachable(l.elements))
	return err
}

func (l *local) analyze(a Analysis, d *departures, stores []Store) (err error) {
	c, targets := d.cloud, make([]linalg.Matrix, len(stores))
	for i, s := range stores {
		if targets[i], err = s.ByVariable(); err != nil {
			return err
		}
	}
	n, sites := c.Members, l.sites.Len()
	offset, _ := team.Own(c.Team, c.Width)
	tiles, workers := min(sites/minTile+1, maxTiles), filtering.Workers(sites*(n*n*n+4000))
	for len(l.workers) < workers {
		l.workers = append(l.workers, localWorker{})
		l.workers[len(l.workers)-1].solver.interruptOn(c.Model.Compute.Interrupt)
	}
	if l.averaging {
		clear(l.sums.Resize(tiles, n*n+1).Data)
	}
	err = filtering.Parallel(tiles, workers, func(tile, worker int) error {
		w := &l.workers[worker]
		for site := sites * tile / tiles; site < sites*(tile+1)/tiles; site++ {
			if interrupt := c.Model.Compute.Interrupt; interrupt != nil { // an analysis of the user's may use no solver
				if err := interrupt(); err != nil {
					return err
				}
			}
			near := l.sites.Near(site, &w.neighbors)
			if len(near) == 0 {
				continue
			}
			columns := l.sites.Variables(site)
			u, err := w.local(a, d, near)
			if err != nil {
				return fmt.Errorf("near %s: %w", c.Model.Label(columns[0]), err)
			}
			if l.averaging {
				sum := l.sums.Row(tile)
				floats.AddScaled(sum[:n*n], float64(len(columns)), u.dense(&w.dense).Data)
				sum[n*n] += float64(len(columns))
			}
			w.solver.apply(u, targets, columns, offset)
		}
		return nil
	})
	if err = failTogether(c.Team, err); err != nil || !l.averaging {
		return err
	}
	sum := l.sums.Row(0)
	for tile := 1; tile < tiles; tile++ {
		floats.Add(sum, l.sums.Row(tile))
	}
	if err := c.Team.Sum(sum); err != nil || sum[n*n] == 0 || len(l.unlocated) == 0 {
		return err
	}
	floats.Scale(1/sum[n*n], sum)
	l.workers[0].solver.apply(Update{Left: linalg.View(n, n, sum)}, targets, l.unlocated, offset)
	return nil
}

// failTogether returns an error on every process if one has failed, so that none waits for it.
func failTogether(t team.Team, err error) error {
	if t.Size() == 1 {
		return err
	}
	failures := []float64{0}
	if err != nil {
		failures[0] = 1
	}
	if sumErr := t.Sum(failures); sumErr != nil || failures[0] == 0 {
		return cmp.Or(err, sumErr)
	}
	return cmp.Or(err, errors.New("a local analysis failed in another process"))
}
