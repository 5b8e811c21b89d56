using System.Drawing;
using System.Numerics;
using System.Text;
using Silk.NET.OpenGL;
using Siru.Figures.Painting;
using SkiaSharp;

namespace Siru.Viewer.Rendering;

/// <summary>A texture of the letters in use, each drawn by Skia at its size on the screen when it is first needed.</summary>
internal sealed unsafe class GlyphAtlas : IDisposable
{
    private const int Side = 2048;

    /// <summary>The places within a pixel at which a letter may start, so that words are spaced evenly.</summary>
    private const int Phases = 3;

    private readonly GL _gl;
    private readonly uint _texture;
    private readonly Dictionary<(Rune, Typeface, int), Glyph> _glyphs = [];
    private Point _next;
    private int _rowHeight;

    public GlyphAtlas(GL gl)
    {
        _gl = gl;
        _texture = gl.GenTexture();
        Bind();
        gl.TexImage2D(
            TextureTarget.Texture2D, 0, InternalFormat.R8, Side, Side, 0, PixelFormat.Red, PixelType.UnsignedByte, null);
        gl.TexParameter(TextureTarget.Texture2D, TextureParameterName.TextureMinFilter, (int)TextureMinFilter.Nearest);
        gl.TexParameter(TextureTarget.Texture2D, TextureParameterName.TextureMagFilter, (int)TextureMagFilter.Nearest);
    }

    public void Bind() => _gl.BindTexture(TextureTarget.Texture2D, _texture);

    /// <summary>
    /// Between frames, forgets the letters if they fill half the texture, as they do when the window is resized.
    /// </summary>
    public void MakeRoom()
    {
        if (_next.Y > Side / 2)
        {
            _glyphs.Clear();
            (_next, _rowHeight) = (default, 0);
        }
    }

    public Glyph Find(Rune letter, Typeface typeface, float fraction)
    {
        var key = (letter, typeface, (int)(fraction * Phases));
        return _glyphs.TryGetValue(key, out var glyph) ? glyph : _glyphs[key] = Add(letter, typeface, key.Item3 / (float)Phases);
    }

    public void Dispose() => _gl.DeleteTexture(_texture);

    private Glyph Add(Rune letter, Typeface typeface, float shift)
    {
        using var font = Typeface.CreateFont(typeface.FaceOf(letter), typeface.Size);
        font.MeasureText(letter.ToString(), out var bounds);
        var offset = new Vector2(MathF.Floor(bounds.Left) - 1, MathF.Floor(bounds.Top) - 1);
        var size = new Size((int)bounds.Width + 4, (int)bounds.Height + 3);
        if (_next.X + size.Width > Side)
        {
            (_next, _rowHeight) = (new(0, _next.Y + _rowHeight), 0);
        }

        if (bounds.IsEmpty || _next.Y + size.Height > Side)
        {
            return default;
        }

        using var bitmap = new SKBitmap(size.Width, size.Height, SKColorType.Alpha8, SKAlphaType.Premul);
        using var canvas = new SKCanvas(bitmap);
        using var paint = new SKPaint { IsAntialias = true, Color = SKColors.White };
        canvas.Clear();
        canvas.DrawText(letter.ToString(), shift - offset.X, -offset.Y, font, paint);

        var source = new Rectangle(_next, size);
        Bind();
        _gl.PixelStore(PixelStoreParameter.UnpackAlignment, 1);
        _gl.TexSubImage2D(
            TextureTarget.Texture2D, 0, source.X, source.Y, (uint)size.Width, (uint)size.Height,
            PixelFormat.Red, PixelType.UnsignedByte, (void*)bitmap.GetPixels());
        _next.X += size.Width;
        _rowHeight = Math.Max(_rowHeight, size.Height);
        return new(offset, source);
    }
}

/// <summary>A letter's image in the atlas, and where that goes from the letter's origin.</summary>
internal readonly record struct Glyph(Vector2 Offset, Rectangle Source);
