package assimilation

import "github.com/reckon-da/reckon/fields"

// FilterDiagnostics holds the results that only sequential methods give.
type FilterDiagnostics struct {
	Scores *Scores
	// Ensemble holds the members at the last time of the analysis. It is nil
	// if Hooks.Keep is negative, or if they are spread over several processes.
	Ensemble *fields.State
	// Diverged says that the forecasts were persistently further from the
	// observations than the filter expected. A warning says when.
	Diverged bool
}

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
