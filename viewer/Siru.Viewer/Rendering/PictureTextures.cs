using Silk.NET.OpenGL;
using Siru.Figures.Description;

namespace Siru.Viewer.Rendering;

/// <summary>A texture for each picture, which is sent once and kept for as long as every frame shows it.</summary>
internal sealed class PictureTextures(GL gl) : IDisposable
{
    private readonly Dictionary<Picture, uint> _textures = [];

    public void Bind(Picture picture)
    {
        bool isKnown = _textures.TryGetValue(picture, out uint texture);
        gl.BindTexture(TextureTarget.Texture2D, isKnown ? texture : _textures[picture] = gl.GenTexture());
        if (!isKnown)
        {
            gl.TexImage2D<Rgba>(
                TextureTarget.Texture2D, 0, InternalFormat.Rgba8, (uint)picture.Width, (uint)picture.Height, 0, PixelFormat.Rgba,
                PixelType.UnsignedByte, picture.Pixels);
            gl.TexParameter(TextureTarget.Texture2D, TextureParameterName.TextureMinFilter, (int)TextureMinFilter.Nearest);
            gl.TexParameter(TextureTarget.Texture2D, TextureParameterName.TextureMagFilter, (int)TextureMagFilter.Nearest);
        }
    }

    public void KeepOnly(IEnumerable<Picture> shown)
    {
        foreach (var picture in _textures.Keys.Except(shown).ToList())
        {
            gl.DeleteTexture(_textures[picture]);
            _textures.Remove(picture);
        }
    }

    public void Dispose() => KeepOnly([]);
}
