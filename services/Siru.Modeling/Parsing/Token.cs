using Siru.Modeling.Syntax;

namespace Siru.Modeling.Parsing;

internal enum TokenKind
{
    End,

    /// <summary>Something that is no token. Its text is the error message.</summary>
    Faulty,
    Number,

    /// <summary>A name with its primes, or a keyword: only its position tells which.</summary>
    Name,
    Quoted,
    Operator,

    /// <summary>A raised whole number, as in x².</summary>
    Superscript,
    Root,
    Open,
    Close,
    Assign,

    /// <summary>-> or &lt;->.</summary>
    Arrow,

    /// <summary>The two dots of 1..n.</summary>
    Dots,
    Comma,
    Colon,
    Semicolon,
}

/// <summary>A token, with its <paramref name="Text"/> in plain characters and as it was <paramref name="Written"/>.</summary>
internal sealed record Token(TokenKind Kind, string Text, string Written, Place Place, bool FollowsSpace)
{
    public double Value { get; init; }

    public Operator Operator { get; init; }

    /// <summary>Those of a name that <see cref="SubscriptReader"/> has joined with its brackets.</summary>
    public IReadOnlyList<Node> Subscripts { get; init; } = [];

    public bool IsWord(string word) => Kind == TokenKind.Name && Text == word && Subscripts.Count == 0;

    public NameNode ToName() => new(Place, Text) { Subscripts = Subscripts };
}
