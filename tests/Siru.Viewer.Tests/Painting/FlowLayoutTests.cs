using System.Numerics;
using Siru.Documents.Panels.FlowCharts;
using Siru.Figures.Painting;

namespace Siru.Viewer.Tests.Painting;

public sealed class FlowLayoutTests
{
    [Theory]
    [InlineData("SEIAHR", "SE EI EA IH IR AR HR RS", false)]
    [InlineData("SEIAHR", "SE EI EA IH IR AR HR RS", true)]
    [InlineData("SIR", "-S SI IS IR S- I- R-", false)]
    [InlineData("SEIAHR", "-S SE EI EA IH IR AR HR RS S- E- I- A- H- R-", false)]
    [InlineData("AB", "A- -B", true)]
    [InlineData("A", "A-", false)]
    public void Layout_KeepsArrowsOffBoxes_AndEachLabelByItsOwnArrow(string states, string flows, bool isUpright)
    {
        var transfers = flows.Split(' ').Select(flow => new Transfer(Place(flow[0]), Place(flow[1]), $"k {flow}")).ToList();

        var layout = FlowLayout.Of(states.Length, transfers, isUpright);

        var strokes = layout.Routes.Select(route => route.Points().ToList()).ToList();
        Assert.DoesNotContain(strokes.SelectMany(points => points), point => layout.Boxes.Any(box => box.Grown(-1).Holds(point)));
        foreach (var (index, (flow, route)) in transfers.Zip(layout.Routes).Index())
        {
            var label = FlowLayout.BoxAt(route.Label, flow.LabelSize);
            Assert.DoesNotContain(strokes.SelectMany(points => points), point => label.Holds(point));
            Assert.DoesNotContain(layout.Boxes, label.IntersectsWith);
            Assert.Equal(
                index, strokes.Index().MinBy(each => each.Item.Min(point => Vector2.Distance(point, route.Label))).Index);
            Assert.True(flow.To is not { } to || layout.Boxes[to].Grown(1).Holds(route.Path[^1]));
        }

        Assert.Equal(layout.Boxes[0], layout.Boxes.MinBy(box => isUpright ? box.Y : box.X));

        int? Place(char name) => name == '-' ? null : states.IndexOf(name);
    }
}
