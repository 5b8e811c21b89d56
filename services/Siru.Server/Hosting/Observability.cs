using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace Siru.Server.Hosting;

/// <summary>Logs on standard error, and OpenTelemetry when its standard variables name a collector.</summary>
internal static class Observability
{
    public static void Add(IHostApplicationBuilder builder, LogLevel level)
    {
        // The frameworks tell of every request and every error status, which the interceptor already does in one line.
        builder.Logging
            .SetMinimumLevel(level < LogLevel.Information || level > LogLevel.Warning ? level : LogLevel.Warning)
            .AddFilter("Siru", level)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical) // A failure to start is reported as an error already.
            .AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Error) // It would warn, wrongly, that HTTP/2 is off.
            .AddConsole(console =>
            {
                console.LogToStandardErrorThreshold = LogLevel.Trace;

                // Losing a line is better than stopping every call behind a log that nobody reads.
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            });
        if (Console.IsErrorRedirected)
        {
            builder.Logging.AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "O"));
        }
        else
        {
            builder.Logging.AddSimpleConsole(text => (text.SingleLine, text.TimestampFormat) = (true, "HH:mm:ss "));
        }

        if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT")))
        {
            AddOpenTelemetry(builder);
        }
    }

    private static void AddOpenTelemetry(IHostApplicationBuilder builder)
    {
        builder.Configuration.AddEnvironmentVariables();
        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("siru").AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics.AddMeter(ServerMetrics.Name, "System.Runtime", "Microsoft.AspNetCore.Server.Kestrel"))
            .WithTracing(traces => traces.AddSource(ServerMetrics.Name, "Microsoft.AspNetCore"))
            .UseOtlpExporter();
    }
}
