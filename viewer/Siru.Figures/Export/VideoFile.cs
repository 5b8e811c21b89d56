using System.ComponentModel;
using System.Diagnostics;
using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Export;

/// <summary>Writes figures as the frames of an MP4 or a GIF, through the ffmpeg that the user has installed.</summary>
internal static class VideoFile
{
    public const string Lack = "A video needs ffmpeg, and there is none on the PATH. Install it, or export a picture.";

    public static IReadOnlyList<string> Formats { get; } = ["mp4", "gif"];

    /// <summary>Null where ffmpeg is not installed.</summary>
    public static string? Ffmpeg => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg")))
        .FirstOrDefault(File.Exists);

    /// <summary>A GIF counts in hundredths of a second, and has no compression between frames to speak of.</summary>
    public static int FrameRate(string path) => IsGif(path) ? 20 : 30;

    public static bool IsVideo(string path) => Formats.Contains(FigureFile.FormatOf(path));

    /// <summary>The size of a video that is given none. A GIF of a slide's size would be too heavy for one.</summary>
    public static Size UsualSize(string path) => IsGif(path) ? Look.Screen.Size : Look.Print.Size;

    /// <summary>Streams the frames to ffmpeg. The file appears only when it is whole.</summary>
    /// <param name="finished">The last picture, which has all the colours that a GIF's palette needs.</param>
    /// <param name="frames">The pictures in order, each of which is painted before the next is asked for.</param>
    /// <param name="path">The file.</param>
    /// <param name="look">Its theme and size.</param>
    /// <param name="cancellation">Stops ffmpeg too.</param>
    public static async Task WriteAsync(
        Figure finished, IAsyncEnumerable<Figure> frames, string path, Look look, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("siru-video-");
        try
        {
            string draft = Path.Combine(folder.FullName, $"draft.{FigureFile.FormatOf(path)}");
            string colours = Path.Combine(folder.FullName, "colours.png");
            FigureFile.Write(finished, colours, look);
            string[] input =
            [
                "-v", "error", "-f", "rawvideo", "-pixel_format", "bgra", "-video_size", $"{look.Size.Width}x{look.Size.Height}",
                "-framerate", $"{FrameRate(path)}", "-i", "-",
            ];

            // Slide programs play only 4:2:0, which needs even sides, and take an untagged video's colours for BT.709.
            string[] output = IsGif(path)
                ? ["-i", colours, "-filter_complex", "[1]palettegen[colours];[0][colours]paletteuse=dither=none", draft]
                : [
                    "-vf", "crop=trunc(iw/2)*2:trunc(ih/2)*2,scale=out_color_matrix=bt709", "-colorspace", "bt709",
                    "-pix_fmt", "yuv420p", "-crf", "18", "-preset", "veryfast", "-movflags", "+faststart", draft,
                ];
            await EncodeAsync([.. input, .. output], frames, look, cancellation);
            using var video = File.OpenRead(draft);
            AtomicFile.Write(path, video.CopyTo);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static bool IsGif(string path) => FigureFile.FormatOf(path) == "gif";

    private static async Task EncodeAsync(
        string[] arguments, IAsyncEnumerable<Figure> frames, Look look, CancellationToken cancellation)
    {
        using var ffmpeg = Start(arguments);
        var complaint = ffmpeg.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            using var bitmap = FigureFile.NewBitmap(look);
            await using var input = ffmpeg.StandardInput.BaseStream;
            await foreach (var frame in frames.WithCancellation(cancellation))
            {
                FigureFile.Paint(frame, look, bitmap);
                input.Write(bitmap.GetPixelSpan());
            }
        }
        catch (IOException)
        {
            // It has stopped reading, and says why below.
        }
        catch
        {
            ffmpeg.Kill();
            await ffmpeg.WaitForExitAsync(CancellationToken.None);
            throw;
        }

        await ffmpeg.WaitForExitAsync(CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        if (ffmpeg.ExitCode != 0)
        {
            throw new IOException($"ffmpeg could not write the video: {(await complaint).Trim().Split('\n')[0]}");
        }
    }

    private static Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(Ffmpeg ?? throw new IOException(Lack), arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardError = true,
                CreateNoWindow = true,
            })!;
        }
        catch (Win32Exception failure)
        {
            throw new IOException($"ffmpeg could not be started: {failure.Message}", failure);
        }
    }
}
