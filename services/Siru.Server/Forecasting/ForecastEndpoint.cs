using Grpc.Core;
using Siru.Epidemics;
using Siru.Server.Compute;
using Siru.Server.Requests;
using Siru.V1;

namespace Siru.Server.Forecasting;

internal sealed class ForecastEndpoint(ComputeScheduler compute) : ForecastService.ForecastServiceBase
{
    public override Task Forecast(
        ForecastRequest request, IServerStreamWriter<ForecastResponse> responseStream, ServerCallContext context)
    {
        IEnumerable<ForecastResponse> Job(ParallelOptions parallel) =>
            Forecaster.Run(request.ToHistory(), request.ToSettings(), parallel).Select(ForecastMessages.From);

        return StreamAsync(Job, responseStream, _ => "", context);
    }

    public override Task Backtest(
        BacktestRequest request, IServerStreamWriter<BacktestResponse> responseStream, ServerCallContext context)
    {
        var forecast = request.Forecast ?? throw new BadRequestException("forecast", "Say which forecast to test.");
        IEnumerable<BacktestResponse?> Job(ParallelOptions parallel)
        {
            var cutoffs = request.Cutoffs.Select(date => ForecastRequests.ParseDate(date, "cutoffs")).ToArray();
            var backtest = new Backtest(forecast.ToHistory(), forecast.ToSettings(), cutoffs);
            var trials = new List<Trial>();
            foreach (var (fraction, trial) in backtest.Run(parallel))
            {
                if (trial is not null)
                {
                    trials.Add(trial);
                }

                yield return trial is null ? null : new() { Fraction = fraction, Trial = ForecastMessages.From(trial) };
            }

            yield return new() { Fraction = 1, Summary = ForecastMessages.From(Score.Of(trials), backtest.Horizon) };
        }

        return StreamAsync(Job, responseStream, setting => setting == "cutoffs" ? "" : "forecast.", context);
    }

    private async Task StreamAsync<T>(
        Func<ParallelOptions, IEnumerable<T?>> job,
        IServerStreamWriter<T> stream,
        Func<string, string> pathTo,
        ServerCallContext context)
        where T : class
    {
        try
        {
            await compute.StreamAsync(job, stream, context.CancellationToken);
        }
        catch (InvalidForecastException fault)
        {
            throw new BadRequestException(pathTo(fault.Setting) + fault.Setting, fault.Message);
        }
    }
}
