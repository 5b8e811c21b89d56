using System.Net;
using Polly;
using Polly.Retry;

namespace Siru.CaseData.Sources;

/// <summary>Fetches a URL, starting again when the connection breaks or stalls, or the server is busy.</summary>
internal static class Download
{
    public const int Retries = 3;

    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(30);

    public static bool IsUrl(string location) =>
        location.StartsWith("http://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("https://", StringComparison.OrdinalIgnoreCase);

    public static async Task<Stream> GetAsync(string location, TimeSpan firstDelay, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(location, UriKind.Absolute, out var url))
        {
            throw new CaseDataException($"{Wording.Quote(location)} is not a valid URL.");
        }

        var retry = new ResiliencePipelineBuilder().AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => ValueTask.FromResult(IsTransient(attempt.Outcome.Exception)),
            MaxRetryAttempts = Retries,
            BackoffType = DelayBackoffType.Exponential,
            Delay = firstDelay,
            UseJitter = true,
        }).Build();
        using var http = new HttpClient(new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.All });
        http.DefaultRequestHeaders.UserAgent.ParseAdd("siru");
        try
        {
            return await retry.ExecuteAsync(async token => await AttemptAsync(http, url, token), cancellation);
        }
        catch (Exception e) when (e is HttpRequestException or IOException or TimeoutException)
        {
            var tries = IsTransient(e) ? $" in {Retries + 1} attempts" : "";

            // The query and the user's name are left out, since they may hold a secret.
            throw new CaseDataException(
                $"Could not download {url.Scheme}://{url.Authority}{url.AbsolutePath}{tries}: {e.Message}", e);
        }
    }

    private static async Task<Stream> AttemptAsync(HttpClient http, Uri url, CancellationToken cancellation)
    {
        using var watchdog = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        watchdog.CancelAfter(Stall);
        try
        {
            using var response = await http.GetAsync(url, HttpCompletionOption.ResponseHeadersRead, watchdog.Token);
            response.EnsureSuccessStatusCode();
            DataSource.CheckSize(response.Content.Headers.ContentLength ?? 0);
            var body = await response.Content.ReadAsStreamAsync(watchdog.Token);
            return await DataSource.SpoolAsync(body, watchdog.Token, () => watchdog.CancelAfter(Stall));
        }
        catch (OperationCanceledException e) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException($"Nothing arrived for {Stall.TotalSeconds} seconds.", e);
        }
    }

    private static bool IsTransient(Exception? error) => error switch
    {
        HttpRequestException { StatusCode: { } status } =>
            status is HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError,
        _ => error is HttpRequestException or IOException or TimeoutException,
    };
}
