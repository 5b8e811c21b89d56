using Grpc.Core;
using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Forecasting;

public sealed class ForecastServiceTests
{
    // A logistic outbreak whose daily cases peak on 31 March.
    private static ForecastRequest Request(int days = 45) => new()
    {
        Population = 1e7,
        Cases =
        {
            Enumerable.Range(0, days).Select(day => new CaseCount
            {
                Date = $"{new DateOnly(2020, 3, 1).AddDays(day):O}",
                Cumulative = Math.Round(20_000 / (1 + Math.Exp((30 - day) / 5.0))),
            }),
        },
    };

    [Fact]
    public async Task Forecast_CasesAndPopulationAlone_StreamsBetterFitsThenOneResult()
    {
        await using var server = await StartAsync();
        var messages = await server.Client.ForecastAsync(Request(), Cancellation).ToListAsync(Cancellation);
        var result = messages[^1].Result;
        var fits = messages.SkipLast(1).Select(message => message.Progress.Best).OfType<EpidemicFit>().ToArray();

        Assert.True(fits.Length > 2 && fits[0].Mad > fits[^1].Mad);
        Assert.Equal(fits[^1], result.Best);
        Assert.Equal(("2020-04-15", 28), (result.Forecast[0].Date, result.Forecast.Count));
        Assert.All(result.Forecast, day => Assert.InRange(day.Daily, day.DailyLow - 1e-6, day.DailyHigh + 1e-6));
        Assert.InRange(result.TurningPoints[0].Date, "2020-03-30", "2020-04-02");
        Assert.Equal(20_000, result.FinalSize.Reported, 600.0);
        Assert.NotEmpty(result.Family);
    }

    [Fact]
    public async Task Forecast_SimulatedWithItsInterventionAWeekEarlier_HasFewerCases()
    {
        await using var server = await StartAsync();
        var result = (await server.Client.ForecastAsync(Request(), Cancellation).LastAsync(Cancellation)).Result;
        async Task<double> FinalAsync(double shift)
        {
            var run = new SimulateRequest
            {
                Model = new ModelReference { Text = result.ModelText },
                Values = { result.Best.Parameters },
                EndTime = result.Best.Cumulative.Count - 1,
                Outputs = { "CR" },
            };
            run.Values[result.Best.Interventions[0].Parameter] += shift;
            return (await server.SimulateAsync(run)).Last(message => message.Chunk is not null)
                .Chunk.Values[^1] + result.Best.Offset;
        }

        Assert.Equal(result.Best.Cumulative[^1], await FinalAsync(0), 0.1);
        Assert.True(await FinalAsync(-7) < 0.5 * result.Best.Cumulative[^1]);
    }

    [Fact]
    public async Task Backtest_GivenCutoffs_StreamsATrialForEachThenTheSummary()
    {
        await using var server = await StartAsync();
        var request = new BacktestRequest { Forecast = Request(60), Cutoffs = { "2020-04-10", "2020-04-03" } };
        var messages = await server.Client.BacktestAsync(request, Cancellation).ToListAsync(Cancellation);

        Assert.Equal(["2020-04-17", "2020-04-24"], messages.SkipLast(1).Select(message => message.Trial.Date));
        Assert.True(messages[^1].Summary is { Trials: 2, HorizonDays: 14, BeatsBaseline: 1 });
    }

    [Fact]
    public async Task Backtest_Cancelled_EndsOnTheServer()
    {
        await using var server = await StartAsync();
        var request = new BacktestRequest { Forecast = Request(200) };
        request.Forecast.SkipRefinement = true;
        request.Cutoffs.Add(request.Forecast.Cases.Skip(15).Take(64).Select(count => count.Date));
        using (var call = new ForecastService.ForecastServiceClient(server.Channel)
            .Backtest(request, cancellationToken: Cancellation))
        {
            Assert.True(await call.ResponseStream.MoveNext());
        }

        await server.CallEndedAsync();
    }

    [Fact]
    public async Task Calls_BadField_NameIt()
    {
        await using var server = await StartAsync();
        var request = Request();
        request.T1 = new DateRange { First = "3/1/2020" };
        async Task<string> FieldAsync<T>(IAsyncEnumerable<T> call) =>
            (await Assert.ThrowsAsync<InvalidRequestException>(() => call.ToListAsync(Cancellation).AsTask()))
                .Violations[0].Field;

        Assert.Equal("t1", await FieldAsync(server.Client.ForecastAsync(request, Cancellation)));
        Assert.Equal("cases", await FieldAsync(server.Client.ForecastAsync(new(), Cancellation)));
        Assert.Equal("forecast.t1", await FieldAsync(server.Client.BacktestAsync(new() { Forecast = request }, Cancellation)));
        Assert.Equal("forecast", await FieldAsync(server.Client.BacktestAsync(new(), Cancellation)));
    }
}
