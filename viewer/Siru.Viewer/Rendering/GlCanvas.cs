using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Silk.NET.OpenGL;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Viewer.Rendering;

/// <summary>
/// Draws with OpenGL. Shapes become triangles, which are sent in one buffer and drawn in as few calls as their order allows.
/// </summary>
internal sealed unsafe class GlCanvas : ICanvas, IDisposable
{
    private readonly GL _gl;
    private readonly Shaders _shaders;
    private readonly GlyphAtlas _atlas;
    private readonly PictureTextures _pictures;
    private readonly Mesh _mesh = new();
    private readonly List<Batch> _batches = [];
    private readonly uint _layout;
    private readonly uint _vertices;
    private readonly uint _indices;
    private RectangleF? _clip;
    private Size _size;

    public GlCanvas(GL gl, bool isEmbeddedProfile)
    {
        _gl = gl;
        _shaders = new(gl, isEmbeddedProfile);
        _atlas = new(gl);
        _pictures = new(gl);
        (_layout, _vertices, _indices) = (gl.GenVertexArray(), gl.GenBuffer(), gl.GenBuffer());
        gl.BindVertexArray(_layout);
        gl.BindBuffer(BufferTargetARB.ArrayBuffer, _vertices);
        gl.BindBuffer(BufferTargetARB.ElementArrayBuffer, _indices);
        gl.VertexAttribPointer(0, 2, VertexAttribPointerType.Float, false, (uint)sizeof(Vertex), (void*)0);
        gl.VertexAttribPointer(1, 3, VertexAttribPointerType.Float, false, (uint)sizeof(Vertex), (void*)8);
        gl.VertexAttribPointer(2, 4, VertexAttribPointerType.UnsignedByte, true, (uint)sizeof(Vertex), (void*)20);
        for (uint attribute = 0; attribute < 3; attribute++)
        {
            gl.EnableVertexAttribArray(attribute);
        }

        gl.BindVertexArray(0);
    }

    public float Scale { get; private set; } = 1;

    public void Begin(Size pixels, float scale)
    {
        (_size, Scale, _clip) = (pixels, scale, null);
        _mesh.Clear();
        _batches.Clear();
        _atlas.MakeRoom();
    }

    public void Clip(RectangleF? box) => _clip = box;

    public void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour)
    {
        Use(Shading.Soft);
        _mesh.AddLine(points, Scale, width * Scale / 2, colour);
    }

    public void Fill(ReadOnlySpan<Vector2> corners, Rgba colour)
    {
        if (colour.A > 0)
        {
            Use(Shading.Soft);
            _mesh.AddPolygon(corners, Scale, colour);
        }
    }

    public void FillBetween(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, Rgba colour)
    {
        Use(colour.A == byte.MaxValue ? Shading.Opaque : Shading.Soft);
        _mesh.AddStrip(first, second, Scale, colour);
    }

    public void Discs(ReadOnlySpan<Vector2> centres, float radius, Rgba colour)
    {
        Use(Shading.Soft);
        foreach (var centre in centres)
        {
            _mesh.AddDisc(centre * Scale, radius * Scale, colour);
        }
    }

    public void Draw(Picture picture, RectangleF box)
    {
        _batches.Add(new(_mesh.Indices.Count, Shading.Picture, _clip, picture));
        _mesh.AddImage(
            box.Location.ToVector2() * Scale, box.Size.ToVector2() * Scale, new(0, 0, picture.Width, picture.Height),
            new(255, 255, 255));
    }

    public void Write(string text, Vector2 origin, Typeface typeface, Rgba colour)
    {
        Use(Shading.Text);
        float x = origin.X * Scale, y = MathF.Round(origin.Y * Scale);
        foreach (var letter in text.EnumerateRunes())
        {
            var glyph = _atlas.Find(letter, typeface with { Size = typeface.Size * Scale }, x - MathF.Floor(x));
            var size = new Vector2(glyph.Source.Width, glyph.Source.Height);
            _mesh.AddImage(new Vector2(MathF.Floor(x), y) + glyph.Offset, size, glyph.Source, colour);
            x += typeface.Measure(letter) * Scale;
        }
    }

    /// <summary>Draws everything since <see cref="Begin"/> into the bound framebuffer.</summary>
    public void End(Rgba background)
    {
        _gl.Viewport(_size);
        _gl.Disable(EnableCap.DepthTest);
        _gl.ClearColor(background.R / 255f, background.G / 255f, background.B / 255f, 1);
        _gl.Clear(ClearBufferMask.ColorBufferBit);
        _gl.BlendFunc(BlendingFactor.One, BlendingFactor.OneMinusSrcAlpha);
        _gl.BindVertexArray(_layout);
        _gl.BindBuffer(BufferTargetARB.ArrayBuffer, _vertices);
        _gl.BufferData<Vertex>(BufferTargetARB.ArrayBuffer, CollectionsMarshal.AsSpan(_mesh.Vertices), BufferUsageARB.StreamDraw);
        _gl.BufferData<int>(
            BufferTargetARB.ElementArrayBuffer, CollectionsMarshal.AsSpan(_mesh.Indices), BufferUsageARB.StreamDraw);
        _pictures.KeepOnly(_batches.Select(batch => batch.Picture).OfType<Picture>());
        _gl.Enable(EnableCap.ScissorTest);
        foreach (var (index, batch) in _batches.Index())
        {
            int end = index + 1 < _batches.Count ? _batches[index + 1].Start : _mesh.Indices.Count;
            var box = batch.Clip is { } clip ? Rectangle.Round(new(clip.ToVector4() * Scale)) : new(default, _size);
            _gl.Scissor(box.Left, _size.Height - box.Bottom, (uint)box.Width, (uint)box.Height);
            _shaders.Use(batch.Shading, _size);
            if (batch.Picture is { } picture)
            {
                _pictures.Bind(picture);
            }
            else if (batch.Shading == Shading.Text)
            {
                _atlas.Bind();
            }

            _gl.DrawElements(PrimitiveType.Triangles, (uint)(end - batch.Start), DrawElementsType.UnsignedInt,
                (void*)(batch.Start * sizeof(int)));
        }

        _gl.Disable(EnableCap.ScissorTest);
        _gl.BindVertexArray(0);
    }

    public void Dispose()
    {
        _gl.DeleteBuffer(_vertices);
        _gl.DeleteBuffer(_indices);
        _gl.DeleteVertexArray(_layout);
        _atlas.Dispose();
        _pictures.Dispose();
        _shaders.Dispose();
    }

    private void Use(Shading shading)
    {
        if (_batches.Count == 0 || _batches[^1].Shading != shading || _batches[^1].Clip != _clip)
        {
            _batches.Add(new(_mesh.Indices.Count, shading, _clip));
        }
    }

    private readonly record struct Batch(int Start, Shading Shading, RectangleF? Clip, Picture? Picture = null);
}
