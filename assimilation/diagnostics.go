package assimilation

// FilterDiagnostics holds the results that only sequential methods give.
type FilterDiagnostics struct{}
