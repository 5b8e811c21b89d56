using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Siru.Documents.Controls;

namespace Siru.Documents.Data;

/// <summary>A number that is fixed, or a range to search. A file has 7 or [1, 31], and an entry 7 or 1:31.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct ValueSpan(double Low, double High)
{
    public static ValueSpan? Parse(string text) => text.Split(':').Select(Entry.Parse).ToArray() switch
    {
        [{ } only] when double.IsFinite(only) => new(only, only),
        [{ } low, { } high] when low <= high && double.IsFinite(high - low) => new(low, high),
        _ => null,
    };

    public override string ToString() => Low == High ? Entry.Format(Low) : $"{Entry.Format(Low)}:{Entry.Format(High)}";

    private sealed class Converter : JsonConverter<ValueSpan>
    {
        public override ValueSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType switch
            {
                JsonTokenType.Number => new(reader.GetDouble(), reader.GetDouble()),
                JsonTokenType.StartArray when JsonLists.Read<double>(ref reader, options) is [var low, var high]
                    && low <= high => new(low, high),
                _ => throw new JsonException("this is a number, or a lower and a higher one such as [1, 31]."),
            };

        public override void Write(Utf8JsonWriter writer, ValueSpan value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<object>(
                writer, value.Low == value.High ? value.Low : new[] { value.Low, value.High }, options);
    }
}

/// <summary>A date that is fixed, a range of dates to search, or "auto" for one that is chosen from the data.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct DateSpan(DateOnly First, DateOnly Last)
{
    private const string AutoText = "auto";

    public static DateSpan Auto => default;

    public static DateSpan? Parse(string text) =>
        text.Trim() == AutoText ? Auto : text.Split(':').Select(Dates.Parse).ToArray() switch
        {
            [{ } only] => new(only, only),
            [{ } first, { } last] when first <= last => new(first, last),
            _ => null,
        };

    public override string ToString() =>
        this == Auto ? AutoText : First == Last ? Dates.Iso(First) : $"{Dates.Iso(First)}:{Dates.Iso(Last)}";

    private sealed class Converter : JsonConverter<DateSpan>
    {
        public override DateSpan Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Parse(reader.TokenType == JsonTokenType.StartArray
                ? string.Join(':', JsonLists.Read<string>(ref reader, options) ?? [])
                : reader.GetString() ?? "")
            ?? throw new JsonException(
                "this is a date such as \"2020-03-10\", an earlier and a later one in brackets, or \"auto\".");

        public override void Write(Utf8JsonWriter writer, DateSpan value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<object>(
                writer, value.First == value.Last ? value.ToString() : value.ToString().Split(':'), options);
    }
}

/// <summary>A time in a table: a date, held as its <see cref="DateOnly.DayNumber"/>, or a plain number.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct Moment(double Time, bool IsDate)
{
    public static Moment? Parse(string text, bool isDate) =>
        (isDate ? Dates.Parse(text)?.DayNumber : Entry.Parse(text)) is { } time && double.IsFinite(time)
            ? new(time, isDate)
            : null;

    public override string ToString() => IsDate ? Dates.Iso(Dates.Of(Time)) : Time.ToString(CultureInfo.InvariantCulture);

    private sealed class Converter : JsonConverter<Moment>
    {
        public override Moment Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number ? new(reader.GetDouble(), IsDate: false)
            : Parse(reader.GetString() ?? "", isDate: true)
                ?? throw new JsonException("this is a number, or a date such as \"2020-03-10\".");

        public override void Write(Utf8JsonWriter writer, Moment value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<object>(writer, value.IsDate ? value.ToString() : value.Time, options);
    }
}
