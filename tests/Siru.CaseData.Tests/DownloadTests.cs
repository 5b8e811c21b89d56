using System.Net;
using System.Net.Sockets;
using System.Text;
using Siru.CaseData.Sources;
using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

public sealed class DownloadTests : IDisposable
{
    private const string Table = "date,cases\n2020-03-11,5\n2020-03-12,8\n";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private int _requests;

    public DownloadTests() => _listener.Start();

    private string Url => $"http://{_listener.LocalEndpoint}/cases.csv?token=secret";

    [Fact]
    public async Task OpenAsync_Url_IsRead()
    {
        var serving = ServeAsync(Response(200, Table));

        using var file = await CaseFile.OpenAsync(Url, null, Cancellation);

        await serving;
        Assert.Equal("03-11=5 03-12=8", file.ReadSeries(new(), Cancellation).Brief());
    }

    [Fact]
    public async Task GetAsync_BusyThenCutShort_StartsAgainAndKeepsNothingTwice()
    {
        var serving = ServeAsync(Response(503, ""), Response(200, Table)[..^6], Response(200, Table));

        await using var stream = await Download.GetAsync(Url, TimeSpan.Zero, Cancellation);

        await serving;
        Assert.Equal(Table, Encoding.UTF8.GetString(stream.Head(1000)));
    }

    [Theory]
    [InlineData(404, 1)]
    [InlineData(500, Download.Retries + 1)]
    public async Task GetAsync_Refused_RetriesOnlyWhatMayPass(int status, int attempts)
    {
        var serving = ServeAsync([.. Enumerable.Repeat(Response(status, ""), attempts)]);

        var refusal = await Assert.ThrowsAsync<CaseDataException>(() => Download.GetAsync(Url, TimeSpan.Zero, Cancellation));

        await serving;
        Assert.Equal(attempts, _requests);
        Assert.Contains($"{status}", refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task GetAsync_BeyondTheLimit_IsRefusedUnread()
    {
        var serving = ServeAsync($"HTTP/1.1 200 OK\r\nContent-Length: {CaseFile.MaxBytes + 1}\r\n\r\n");

        var refusal = await Assert.ThrowsAsync<CaseDataException>(() => Download.GetAsync(Url, TimeSpan.Zero, Cancellation));

        await serving;
        Assert.Contains("limit", refusal.Message, StringComparison.Ordinal);
    }

    public void Dispose() => _listener.Dispose();

    private static string Response(int status, string body) =>
        $"HTTP/1.1 {status} Status\r\nConnection: close\r\nContent-Length: {body.Length}\r\n\r\n{body}";

    private async Task ServeAsync(params string[] responses)
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        foreach (var response in responses)
        {
            using var client = await _listener.AcceptTcpClientAsync(timeout.Token);
            using var request = new StreamReader(client.GetStream());
            while (await request.ReadLineAsync(timeout.Token) is { Length: > 0 })
            {
            }

            _requests++;
            await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes(response), timeout.Token);
        }
    }
}
