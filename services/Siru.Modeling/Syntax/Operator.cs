namespace Siru.Modeling.Syntax;

internal enum Operator
{
    None,
    Or,
    And,
    Not,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
}

/// <summary>How tightly the .siru language binds, loosest first.</summary>
internal enum Precedence
{
    None,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

internal static class Operators
{
    public static Precedence Precedence(this Operator op) => op switch
    {
        Operator.None => Syntax.Precedence.None,
        Operator.Or => Syntax.Precedence.Or,
        Operator.And => Syntax.Precedence.And,
        Operator.Not => Syntax.Precedence.Not,
        Operator.Add or Operator.Subtract => Syntax.Precedence.Sum,
        Operator.Multiply or Operator.Divide => Syntax.Precedence.Product,
        Operator.Negate => Syntax.Precedence.Sign,
        Operator.Power => Syntax.Precedence.Power,
        _ => Syntax.Precedence.Comparison,
    };
}
