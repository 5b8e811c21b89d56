using Google.Protobuf;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.Solving;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Forecasting;

/// <summary>The best fit run again with its interventions moved by some days, and nothing else changed.</summary>
internal sealed record WhatIf(Outlook Basis, double Shift)
{
    public const string Limit =
        "The model begins at t₁, so the measures cannot be moved to before it. Give an earlier t₁, or a later N, under Fit.";

    /// <summary>Later measures make a longer epidemic, so the run goes on for this many days beyond the fit's own end.</summary>
    private const int Tail = 730;

    public string Label => Math.Abs(Shift) switch
    {
        < 0.05 => "no",
        1 => "a day",
        7 => "a week",
        var days => $"{Numerals.Short(Math.Round(days, 1))} days",
    } + (Shift > 0 ? " later" : " earlier");

    public bool IsAsEarlyAsCanBe => Shift == Earliest(Basis);

    public static WhatIf Of(Outlook basis, double shift) => new(basis, Math.Max(shift, Earliest(basis)));

    public async Task<Course> RunAsync(SiruClient client, CancellationToken cancellation)
    {
        var best = Basis.Result.Best;
        var request = new SimulateRequest
        {
            Model = new() { Text = Basis.Result.ModelText },
            Values = { best.Parameters },
            StartTime = 0,
            EndTime = Basis.Fit.Cumulative.X.Length + Tail,
            SampleInterval = 1,
            Outputs = { Course.Outputs },
        };
        foreach (var intervention in best.Interventions)
        {
            request.Values[intervention.Parameter] += Shift;
        }

        var run = new Trajectory(["t", .. Course.Outputs]);
        await foreach (var message in client.SimulateAsync(request, cancellation))
        {
            if (message.Chunk is { } chunk)
            {
                run.Append(UnsafeCollectionOperations.AsSpan(chunk.Values));
            }
            else if (message.Summary is { Outcome: not RunOutcome.Completed } summary)
            {
                throw new SiruException($"The epidemic with measures {Label} cannot be followed to its end. {summary.Message}");
            }
        }

        return new(Along("CR", best.Offset), Along("DR"), Along("I"), Along("R"), Along("U"), Along("tau"), Along("Re"));

        Curve Along(string name, double offset = 0) =>
            Curve.Daily(Basis.FirstDay, run[name].ToArray().Select(value => value + offset));
    }

    private static double Earliest(Outlook basis) => -basis.Result.Best.Interventions.Min(intervention => intervention.Day);
}
