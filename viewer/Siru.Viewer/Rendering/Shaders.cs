using System.Drawing;
using Silk.NET.OpenGL;

namespace Siru.Viewer.Rendering;

internal enum Shading
{
    /// <summary>Plain colour with no blending, which a software renderer fills much faster.</summary>
    Opaque,

    /// <summary>Colour that fades out over one pixel at the shape's radius.</summary>
    Soft,

    Text,

    Picture,
}

/// <summary>
/// A program for each <see cref="Shading"/>, in the GLSL that OpenGL 3.3 core and OpenGL ES 3.0 have in common.
/// </summary>
internal sealed class Shaders : IDisposable
{
    private const string VertexSource = """
        layout(location = 0) in vec2 position;
        layout(location = 1) in vec3 shapeIn;
        layout(location = 2) in vec4 colourIn;
        uniform vec2 size;
        out vec3 shape;
        flat out vec4 colour;
        void main() {
            shape = shapeIn;
            colour = vec4(colourIn.rgb * colourIn.a, colourIn.a);
            gl_Position = vec4(position.x / size.x * 2.0 - 1.0, 1.0 - position.y / size.y * 2.0, 0.0, 1.0);
        }
        """;

    private static readonly string[] Coverages =
    [
        "1.0",
        "clamp(shape.z + 0.5 - length(shape.xy), 0.0, 1.0)",
        "texelFetch(atlas, ivec2(shape.xy), 0).r",
        "texelFetch(atlas, clamp(ivec2(shape.xy), ivec2(0), textureSize(atlas, 0) - 1), 0)",
    ];

    private readonly GL _gl;
    private readonly (uint Program, int Size)[] _programs;

    public Shaders(GL gl, bool isEmbeddedProfile)
    {
        _gl = gl;
        _programs = [.. Enum.GetValues<Shading>().Select(shading => Link(Sources(shading, isEmbeddedProfile)))];
    }

    public static (string Vertex, string Fragment) Sources(Shading shading, bool isEmbeddedProfile)
    {
        string version = isEmbeddedProfile ? "#version 300 es\nprecision highp float;\n" : "#version 330 core\n";
        return (version + VertexSource, version + $$"""
            uniform sampler2D atlas;
            in vec3 shape;
            flat in vec4 colour;
            out vec4 result;
            void main() { result = colour * {{Coverages[(int)shading]}}; }
            """);
    }

    public void Use(Shading shading, Size size)
    {
        var (program, sizeLocation) = _programs[(int)shading];
        _gl.UseProgram(program);
        _gl.Uniform2(sizeLocation, (float)size.Width, size.Height);
        if (shading == Shading.Opaque)
        {
            _gl.Disable(EnableCap.Blend);
        }
        else
        {
            _gl.Enable(EnableCap.Blend);
        }
    }

    public void Dispose()
    {
        foreach (var (program, _) in _programs)
        {
            _gl.DeleteProgram(program);
        }
    }

    private (uint, int) Link((string Vertex, string Fragment) sources)
    {
        uint program = _gl.CreateProgram();
        string log = "";
        (ShaderType, string)[] stages =
            [(ShaderType.VertexShader, sources.Vertex), (ShaderType.FragmentShader, sources.Fragment)];
        foreach (var (type, source) in stages)
        {
            uint shader = _gl.CreateShader(type);
            _gl.ShaderSource(shader, source);
            _gl.CompileShader(shader);
            log += _gl.GetShaderInfoLog(shader);
            _gl.AttachShader(program, shader);
            _gl.DeleteShader(shader);
        }

        _gl.LinkProgram(program);
        return _gl.GetProgram(program, ProgramPropertyARB.LinkStatus) != 0
            ? (program, _gl.GetUniformLocation(program, "size"))
            : throw new NotSupportedException(
                $"OpenGL 3.3 or OpenGL ES 3.0 is needed: {log}{_gl.GetProgramInfoLog(program)}".Trim());
    }
}
