using System.Runtime.InteropServices;

namespace Siru.Numerics;

/// <summary>
/// The mean and the quantiles of any number of values, in bounded memory. They are exact up to <see cref="MostBins"/> different
/// values. Beyond that, neighbours share a bin, which is taken to be evenly filled between its ends. As in Dunning's t-digest, a
/// bin holds about a thousandth of the values, and fewer in the tails; a value that is more common keeps a bin to itself.
/// </summary>
public sealed class Distribution
{
    public const int MostBins = 4096;

    private const int MostWaiting = 1024;

    private readonly List<double> _waiting = [];
    private readonly List<Bin> _bins = [];
    private long _count;
    private double _first;

    // Of the differences from the first value, which keep more digits than the values would.
    private double _sum;
    private bool _areWhole = true;

    /// <summary>NaN if any value is not a finite number.</summary>
    public double Mean => double.IsFinite(_sum) ? ((_first * _count) + _sum) / _count : double.NaN;

    public void Add(double value)
    {
        _first = _count++ == 0 ? value : _first;
        _sum += value - _first;
        _areWhole &= double.IsInteger(value);
        _waiting.Add(value);
        if (_waiting.Count == MostWaiting)
        {
            Absorb();
        }
    }

    /// <summary>Linear between the sorted values, with the least at level 0 and the greatest at 1; NaN if the mean is.</summary>
    public double Quantile(double level)
    {
        if (double.IsNaN(Mean))
        {
            return double.NaN;
        }

        Absorb();
        var place = level * (_count - 1);
        var (below, above) = (Sorted((long)Math.Floor(place)), Sorted((long)Math.Ceiling(place)));
        return below + ((above - below) * (place - Math.Floor(place)));
    }

    private double Sorted(long rank)
    {
        var index = 0;
        for (; rank >= _bins[index].Count; index++)
        {
            rank -= _bins[index].Count;
        }

        var (low, high, count) = _bins[index];
        var value = rank == count - 1 ? high : low + ((high - low) * rank / (count - 1));
        return _areWhole ? Math.Round(value) : value;
    }

    private void Absorb()
    {
        if (_waiting.Count == 0)
        {
            return;
        }

        // Merged from the top down, in place.
        _waiting.Sort();
        var (old, fresh) = (_bins.Count - 1, _waiting.Count - 1);
        _bins.Capacity = Math.Max(_bins.Capacity, _bins.Count + _waiting.Count);
        CollectionsMarshal.SetCount(_bins, _bins.Count + _waiting.Count);
        for (var bins = CollectionsMarshal.AsSpan(_bins); fresh >= 0;)
        {
            var (place, value) = (old + fresh + 1, _waiting[fresh]);
            var isOld = old >= 0 && bins[old].Low > value;
            (bins[place], old, fresh) = isOld ? (bins[old], old - 1, fresh) : (new Bin(value, value, 1), old, fresh - 1);
        }

        _waiting.Clear();
        Join(share: 0);
        for (var share = 0.002; _bins.Count > MostBins; share *= 2)
        {
            Join(share);
        }
    }

    // Joins the bins that overlap, and the neighbours that together are light enough.
    private void Join(double share)
    {
        var bins = CollectionsMarshal.AsSpan(_bins);
        var (last, below) = (0, 0.0);
        foreach (var bin in bins[1..])
        {
            var (low, high, count) = bins[last];
            if (bin.Low <= high || (share > 0 && count + bin.Count <= share * Math.Sqrt(below * (_count - below))))
            {
                bins[last] = new Bin(low, double.MaxNative(high, bin.High), count + bin.Count);
            }
            else
            {
                (bins[++last], below) = (bin, below + count);
            }
        }

        CollectionsMarshal.SetCount(_bins, last + 1);
    }

    private readonly record struct Bin(double Low, double High, long Count);
}
