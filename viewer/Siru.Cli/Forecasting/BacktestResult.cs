using Siru.V1;

namespace Siru.Cli.Forecasting;

/// <summary>The messages of a backtest's stream, gathered.</summary>
internal sealed record BacktestResult(IReadOnlyList<BacktestTrial> Trials, BacktestSummary Summary);
