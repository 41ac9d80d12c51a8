package ensemble

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/reckon-da/reckon/assimilation/internal/filtering"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/team"
)

// departures is the ensemble as the observations see it, whitened so that their errors are unit normals.
//
// Solvers take it as a table with a row for each observation: the anomaly of each member
// over √(members-1), and then the innovation.
type departures struct {
	cloud  *Cloud
	screen filtering.Screen
	cycle  int // selects the random draws

	mean, variance []float64
	innovation     []float64
	anomalies      linalg.Matrix // this process's members × kept observations
	table          linalg.Matrix
	products       linalg.Matrix
	wanted         []int // the observation in each row of table

	drawing sync.Once
	drawn   linalg.Matrix
}

// anomalyScale makes the product of two rows of anomalies their covariance.
func anomalyScale(members int) float64 { return 1 / math.Sqrt(float64(members-1)) }

func center(row []float64) { floats.AddConst(-floats.Sum(row)/float64(len(row)), row) }

// observe predicts the values and applies the background check.
func (d *departures) observe(due []filtering.Observation) (filtering.Statistics, error) {
	predicted, err := d.predict(due)
	if err != nil {
		return filtering.Statistics{}, err
	}
	stats, err := d.screen.Check(due, d.mean, d.variance)
	if err == nil {
		d.whiten(predicted)
	}
	return stats, err
}

// observeAgain predicts the values that observe kept, for members that have changed.
func (d *departures) observeAgain(due []filtering.Observation) error {
	predicted, err := d.predict(due)
	if err == nil {
		d.whiten(predicted)
	}
	return err
}

func (d *departures) predict(due []filtering.Observation) (linalg.Matrix, error) {
	predicted, err := d.cloud.Predict(due)
	if err != nil {
		return predicted, err
	}
	d.mean, d.variance = linalg.Grow(d.mean, predicted.Cols), linalg.Grow(d.variance, predicted.Cols)
	return predicted, columnMoments(d.cloud.Shape, predicted, 0, d.mean, d.variance)
}

func (d *departures) whiten(predicted linalg.Matrix) {
	scale := anomalyScale(d.cloud.Members)
	for i := range predicted.Rows {
		row := predicted.Row(i)
		floats.Sub(row, d.mean)
		floats.Scale(scale, d.screen.Whiten(row))
	}
	d.innovation = d.screen.Innovation(d.mean)
	d.anomalies = predicted.Columns(0, len(d.innovation))
}

// meanSquare is that of the whitened innovations, each over its own expected
// standard deviation, so that precise values do not outweigh the others.
func (d *departures) meanSquare() (float64, error) {
	variances := d.variance[:len(d.innovation)]
	clear(variances)
	for i := range d.anomalies.Rows {
		for k, v := range d.anomalies.Row(i) {
			variances[k] += v * v
		}
	}
	err, sum := d.cloud.Team.Sum(variances), 0.0
	for k, v := range d.innovation {
		sum += v * v / (1 + variances[k])
	}
	return sum / float64(len(variances)), err
}

// globalTable returns this process's part of the table of all the observations, and the team that
// has the other parts. Fewer observations than members are not divided.
func (d *departures) globalTable() (table linalg.Matrix, sharers team.Team, err error) {
	if sharers = d.cloud.Team; len(d.innovation) < d.cloud.Members {
		sharers = team.Alone{}
	}
	table, err = d.rangeTable(team.Own(sharers, len(d.innovation)))
	return table, sharers, err
}

// rangeTable returns the rows of the observations from first up to end.
func (d *departures) rangeTable(first, end int) (linalg.Matrix, error) {
	return d.tableOf(consecutive(d.wanted, first, end))
}

func consecutive(dst []int, first, end int) []int {
	dst = linalg.Grow(dst, end-first)
	for i := range dst {
		dst[i] = first + i
	}
	return dst
}

// tableOf makes d.table of the wanted observations, which may differ between processes.
func (d *departures) tableOf(wanted []int) (linalg.Matrix, error) {
	d.wanted, d.drawing = append(d.wanted[:0], wanted...), sync.Once{}
	table := d.table.Resize(len(wanted), d.cloud.Members+1)
	for row, k := range wanted {
		table.Row(row)[d.cloud.Members] = d.innovation[k]
	}
	return table, d.gather(table, wanted)
}

// gather starts each row of dst with the anomalies of all the members at a wanted observation.
func (d *departures) gather(dst linalg.Matrix, wanted []int) error {
	if d.cloud.Team.Size() > 1 {
		return d.fetch(dst, wanted)
	}
	gatherColumns(dst, d.anomalies, wanted)
	return nil
}

// perturbations returns those of the rows of d.table. The first local analysis to ask draws them for all.
func (d *departures) perturbations() linalg.Matrix {
	d.drawing.Do(func() { d.draw(d.drawn.Resize(len(d.wanted), d.cloud.Members), d.wanted) })
	return d.drawn
}

// draw sets each row of dst to centred errors of a wanted observation, scaled as the anomalies are.
func (d *departures) draw(dst linalg.Matrix, wanted []int) {
	c, scale := d.cloud, anomalyScale(d.cloud.Members)
	_ = c.noise.Each(c.Model.Seed, 0, len(wanted), c.Members, func(row int, streams *filtering.Streams) error {
		rng, noise := streams.At(filtering.ObservationNoise, d.cycle, wanted[row]), dst.Row(row)
		for i := range noise {
			noise[i] = scale * rng.NormFloat64()
		}
		center(noise)
		return nil
	})
}

// gatherColumns starts each row of dst with the wanted column of m.
func gatherColumns(dst, m linalg.Matrix, wanted []int) {
	for row, k := range wanted {
		m.Column(dst.Row(row), k)
	}
}

// fetch asks every process for its members' anomalies at the wanted observations.
func (d *departures) fetch(table linalg.Matrix, wanted []int) error {
	t := d.cloud.Team
	counts := make([]float64, t.Size())
	counts[t.Rank()] = float64(len(wanted))
	if err := t.Sum(counts); err != nil {
		return err
	}
	// Pairing the ranks off in rounds keeps the buffers to one rank's request.
	var reply, received linalg.Matrix
	request := make([]float64, len(wanted))
	for row, k := range wanted {
		request[row] = float64(k)
	}
	for shift := range t.Size() {
		source, client := (t.Rank()+shift)%t.Size(), (t.Rank()+t.Size()-shift)%t.Size()
		asked, columns := make([]float64, int(counts[client])), make([]int, int(counts[client]))
		if err := trade(t, request, source, asked, client); err != nil {
			return err
		}
		for row, k := range asked {
			columns[row] = int(k)
		}
		gatherColumns(reply.Resize(len(columns), d.anomalies.Rows), d.anomalies, columns)
		first, end := team.Share(t, source, d.cloud.Members)
		received.Resize(len(wanted), end-first)
		if err := trade(t, reply.Data, client, received.Data, source); err != nil {
			return err
		}
		table.Columns(first, end).Copy(received)
	}
	return nil
}

func trade(t team.Team, send []float64, to int, receive []float64, from int) error {
	sendCounts, receiveCounts := make([]int, t.Size()), make([]int, t.Size())
	sendCounts[to], receiveCounts[from] = len(send), len(receive)
	return t.Exchange(send, sendCounts, receive, receiveCounts)
}

// allProducts returns the anomalies' transpose times the whole table. Each process does a share of the
// observations, which it leaves in d.table.
func (d *departures) allProducts() (linalg.Matrix, error) {
	table, err := d.rangeTable(team.Own(d.cloud.Team, len(d.innovation)))
	if err != nil {
		return table, err
	}
	products := d.products.Resize(d.cloud.Members, table.Cols)
	if clear(products.Data); table.Rows > 0 {
		products.TMul(table.Columns(0, d.cloud.Members), table)
	}
	return products, d.cloud.Team.Sum(products.Data)
}
