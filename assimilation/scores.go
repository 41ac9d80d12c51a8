package assimilation

import (
	"fmt"
	"math"
	"slices"

	"github.com/reckon-da/reckon/assimilation/internal/ensemble"
	"github.com/reckon-da/reckon/assimilation/internal/linalg"
	"github.com/reckon-da/reckon/assimilation/internal/sea"
	"github.com/reckon-da/reckon/fields"
)

// Scores describe a filter over its analyses after Problem.BurnIn. For a smoother too
// they are of the estimate at each analysis, before later observations improve it.
type Scores struct {
	// Cycles counts the analyses at which Problem.Truth was known.
	Cycles int
	// RMSE and ForecastRMSE are time means, over those, of the root mean square
	// error of the mean, after the analysis and before it.
	RMSE, ForecastRMSE float64
	// CRPS is the mean continuous ranked probability score. It and RankHistogram
	// use the analyses at which every variable of the truth was known.
	CRPS float64
	// RankHistogram counts how often the truth had each rank among the members, or for
	// the Kalman and particle filters how often it fell in each tenth of the distribution.
	RankHistogram []int

	// Spread is the time mean of the root mean variance. It should be near RMSE.
	Spread float64
	// InnovationMean and InnovationRMS are of observed minus forecast values over
	// their expected standard deviation. They should be near 0 and 1.
	InnovationMean, InnovationRMS float64
	// Innovations holds the last few thousand of those, in no order.
	Innovations []float64
}

// RMSE returns the root mean square difference of two slices of one length, where truth is not NaN.
// Like gonum's functions of two slices, it panics if their lengths differ.
func RMSE(estimate, truth []float64) float64 {
	if len(estimate) != len(truth) {
		panic(fmt.Sprintf("assimilation.RMSE: the estimate has %d values and the truth %d", len(estimate), len(truth)))
	}
	sum, count := 0.0, 0
	for i, actual := range truth {
		if !math.IsNaN(actual) {
			sum += (estimate[i] - actual) * (estimate[i] - actual)
			count++
		}
	}
	return math.Sqrt(sum / float64(count))
}

// CRPS returns the continuous ranked probability score of the members at the first
// time of an ensemble, averaged over the variables at sea. For one member it is the mean absolute error.
func CRPS(members *fields.State, truth []float64) float64 {
	m, err := sea.New(members.Layout)
	if err != nil {
		return math.NaN()
	}
	size := m.Layout.Size()
	return ensemble.SumCRPS(linalg.View(max(members.Members, 1), size, m.Keep(members.At(0))), m.Keep(truth)) / float64(size)
}

// filterScores accumulates Scores. Its fields are exported for restarts.
type filterScores struct {
	Sums                       Scores
	Analyses, Verified, Values int
}

const keptInnovations = 4096

func (s *filterScores) addAnalysis(innovations, std []float64) {
	variance := 0.0
	for _, v := range std {
		variance += v * v
	}
	s.Analyses++
	s.Sums.Spread += math.Sqrt(variance / float64(len(std)))
	for _, z := range innovations {
		s.Sums.InnovationMean += z
		s.Sums.InnovationRMS += z * z
		if s.Values < keptInnovations {
			s.Sums.Innovations = append(s.Sums.Innovations, z)
		}
		s.Sums.Innovations[s.Values%keptInnovations] = z
		s.Values++
	}
}

func (s *filterScores) addErrors(forecast, analysis float64) {
	if !math.IsNaN(analysis) {
		s.Sums.Cycles++
		s.Sums.ForecastRMSE += forecast
		s.Sums.RMSE += analysis
	}
}

func (s *filterScores) addVerification(crps float64, ranks []int) {
	if len(s.Sums.RankHistogram) != len(ranks) {
		s.Sums.RankHistogram = make([]int, len(ranks))
	}
	s.Verified++
	s.Sums.CRPS += crps
	for rank, count := range ranks {
		s.Sums.RankHistogram[rank] += count
	}
}

// means returns nil if no analysis was scored.
func (s *filterScores) means() *Scores {
	if s.Analyses == 0 {
		return nil
	}
	m := s.Sums
	m.RankHistogram, m.Innovations = slices.Clone(m.RankHistogram), slices.Clone(m.Innovations)
	m.RMSE /= float64(max(m.Cycles, 1))
	m.ForecastRMSE /= float64(max(m.Cycles, 1))
	m.CRPS /= float64(max(s.Verified, 1))
	m.Spread /= float64(s.Analyses)
	m.InnovationMean /= float64(max(s.Values, 1))
	m.InnovationRMS = math.Sqrt(m.InnovationRMS / float64(max(s.Values, 1)))
	return &m
}

// divergenceWatch looks for a filter that has lost the truth, from its innovations alone.
// It judges stretches of analyses, so that neither an outlier nor a short excursion counts.
type divergenceWatch struct {
	Sum, Start     float64
	Values, Cycles int // of the present stretch

	Run      int // of bad stretches in a row
	RunStart float64
	Diverged bool
	Since    float64
}

const (
	stretchCycles, stretchValues = 10, 50
	// A healthy filter's squared innovations average 1.
	badMeanSquare, outlierSquare = 3, 25
	badStretches                 = 3
)

func (w *divergenceWatch) add(time float64, innovations []float64) {
	if w.Cycles == 0 {
		w.Start = time
	}
	for _, z := range innovations {
		w.Sum += min(z*z, outlierSquare)
	}
	if w.Cycles, w.Values = w.Cycles+1, w.Values+len(innovations); w.Cycles < stretchCycles || w.Values < stretchValues {
		return
	}
	if w.Sum <= badMeanSquare*float64(w.Values) {
		w.Run = 0
	} else if w.Run++; w.Run == 1 {
		w.RunStart = w.Start
	}
	if w.Run == badStretches && !w.Diverged {
		w.Diverged, w.Since = true, w.RunStart
	}
	w.Sum, w.Values, w.Cycles = 0, 0, 0
}

// verdict also counts a run that ends on a bad stretch, which might have gone on.
func (w *divergenceWatch) verdict() (diverged, recovered bool, since float64) {
	if w.Diverged {
		return true, w.Run == 0, w.Since
	}
	return w.Run > 0, false, w.RunStart
}
