using System.CommandLine;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;

namespace Siru.Server;

/// <summary>The server as a program of its own, for an image that holds nothing else.</summary>
internal static class ServerProgram
{
    private static async Task<int> Main(string[] args)
    {
        var root = ServeCommand.Configure(new RootCommand("Siru's gRPC service.") { BearerToken.Option, HealthCommand() });
        try
        {
            return await root.Parse(args).InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = Timeout.InfiniteTimeSpan, // The server bounds its own drain.
            });
        }
        catch (SettingException failure)
        {
            await Console.Error.WriteLineAsync($"error: {failure.Message}");
            return 2;
        }
    }

    // The image has no shell and no other tool that a container's health check could run.
    private static Command HealthCommand()
    {
        var address = new Argument<string>("URL") { DefaultValueFactory = _ => $"http://127.0.0.1:{ServeCommand.DefaultPort}" };
        var command = new Command("health", "Exits with 0 if a server is serving, and otherwise with 1.") { address };
        command.SetAction(async (parsed, cancellation) =>
        {
            using var handler = new SocketsHttpHandler { UseProxy = false };
            using var channel = GrpcChannel.ForAddress(parsed.GetRequiredValue(address), new() { HttpHandler = handler });
            try
            {
                var options = new CallOptions(deadline: DateTime.UtcNow.AddSeconds(10), cancellationToken: cancellation);
                var health = await new Health.HealthClient(channel).CheckAsync(new HealthCheckRequest(), options);
                Console.WriteLine(health.Status);
                return health.Status == HealthCheckResponse.Types.ServingStatus.Serving ? 0 : 1;
            }
            catch (RpcException failure)
            {
                Console.WriteLine(failure.Status.Detail);
                return 1;
            }
        });
        return command;
    }
}
