package ensemble

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
	"github.com/reckon-da/reckon/fields/prob"
	"github.com/reckon-da/reckon/graph"
)

// Prior is the distribution of the first members.
type Prior struct {
	// State is of the state, or of the latent vector if there is a Decoder.
	State      prob.Distribution
	Decoder    Decoder
	Parameters prob.Gaussian
}

func (c *Cloud) draw(prior Prior) error {
	members, err := c.Store.ByMember()
	if err != nil {
		return err
	}
	drawn := members.Columns(0, c.Size)
	if prior.Decoder != nil {
		drawn = linalg.New(members.Rows, prior.Decoder.LatentSize())
	}
	first, end := team.Own(c.Team, c.Members)
	err = c.noise.Each(c.Model.Seed, first, end, c.Width, func(member int, streams *filtering.Streams) error {
		rng := streams.At(filtering.Start, 0, member)
		if err := prior.State.Sample(rng, drawn.Row(member-first)); err != nil {
			return fmt.Errorf("background: %w", err)
		}
		return prior.Parameters.Sample(rng, members.Row(member - first)[c.Size:])
	})
	if err != nil {
		return err
	}
	row := graph.Input("member", c.Width)
	if prior.Decoder != nil {
		latent := graph.Input("latent", drawn.Cols)
		decoded := c.Model.WithState(row, prior.Decoder.Decode(latent).Reshape(c.Size))
		return c.Store.Advance(&filtering.Kernel{Own: []graph.Value{row, latent}, Output: decoded}, drawn.Data)
	}
	g, ok := prob.AsGaussian(prior.State)
	if !ok {
		return nil
	}
	if err := c.takeGivenMembers(g, members); err != nil {
		return err
	}
	// Moving the members onto the known mean removes that part of the sampling error.
	centre := make([]float64, c.Width)
	copy(centre, g.Mean)
	copy(centre[c.Size:], prior.Parameters.Mean)
	if err := columnMoments(c.Shape, members, 0, c.mean, c.std); err != nil {
		return err
	}
	addToRows(members, 1, floats.SubTo(c.mean, centre, c.mean))
	if !c.constrained() {
		return nil
	}
	return c.Store.Advance(&filtering.Kernel{Own: []graph.Value{row}, Output: c.projected(row, graph.Const(centre[:c.Size]))})
}

// takeGivenMembers undoes prob.Ensemble. If the covariance is that of just as many members as
// there are, its root holds their anomalies, and drawing from it would only add sampling error.
func (c *Cloud) takeGivenMembers(g prob.Gaussian, members linalg.Matrix) error {
	if g.Covariance == nil || g.Controls(c.Size) != c.Members {
		return nil
	}
	spreads, err := g.Std(c.Size)
	if err != nil {
		return err
	}
	g.Mean = nil
	control := graph.Input("control", c.Members)
	root, runner := &filtering.Kernel{Own: []graph.Value{control}, Output: g.Transform(control)}, filtering.Runner{}
	weights, sum := slices.Repeat([]float64{1}, c.Members), make([]float64, c.Size)
	if err := runner.Run(root, 1, sum, weights); err != nil {
		return err
	}
	for i, v := range sum {
		if math.Abs(v) > 1e-6*spreads[i] {
			return nil // anomalies would sum to zero
		}
	}
	first, _ := team.Own(c.Team, c.Members)
	for i := range members.Rows {
		clear(weights)
		weights[first+i] = math.Sqrt(float64(c.Members - 1))
		if err := runner.Run(root, 1, members.Row(i)[:c.Size], weights); err != nil {
			return err
		}
	}
	return nil
}
