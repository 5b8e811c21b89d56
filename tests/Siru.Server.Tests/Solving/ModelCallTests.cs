using Siru.Client;
using Siru.Modeling;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

public sealed class ModelCallTests
{
    [Fact]
    public async Task Catalogue_EveryModel_RunsAlikeByNameAndByItsText()
    {
        await using var server = await StartAsync();
        var models = (await server.Client.ListModelsAsync(Cancellation)).Models;

        Assert.Equal(Catalogue.Names, models.Select(model => model.Name));
        foreach (var model in models)
        {
            var text = (await server.Client.GetModelAsync(model.Name, Cancellation)).Text;
            var byName = await server.SimulateAsync(new() { Model = new() { Name = model.Name } });
            Assert.True(byName[^1].Summary.Outcome <= RunOutcome.Stopped, $"{model.Name}: {byName[^1].Summary.Message}");
            Assert.Equal(byName.Values(), (await server.SimulateAsync(new() { Model = new() { Text = text } })).Values());
        }
    }

    [Fact]
    public async Task CheckModel_Errors_ComeAllAtOnceWithTheirPlaces()
    {
        await using var server = await StartAsync();
        var text = "param beta = 1\nx' = -betta x\ny' = gamma\nx(0) = 1\ny(0) = 1";

        var check = await server.Client.CheckModelAsync(new() { Model = new() { Text = text } }, Cancellation);

        Assert.Null(check.Description);
        var errors = check.Diagnostics.Where(fault => fault.Severity == ModelDiagnostic.Types.Severity.Error);
        Assert.Equal([(2, 7, 5), (3, 6, 5)], errors.Select(fault => (fault.Line, fault.Column, fault.Length)));
    }

    [Fact]
    public async Task CheckModel_PresetAndValue_AreCarriedIntoWhatDependsOnThem()
    {
        await using var server = await StartAsync();
        var request = new CheckModelRequest { Model = new() { Name = "siru" }, Preset = "Germany", Values = { ["S1"] = 1000 } };

        var model = (await server.Client.CheckModelAsync(request, Cancellation)).Description;

        Assert.Equal(("S", 1000), (model.States[0].Name, model.States[0].Value));
        Assert.Equal(0.27, model.Parameters.Single(parameter => parameter.Name == "chi2").Value);
        Assert.Equal("2020-02-24", model.StartDate);
        Assert.Equal(["I", "U"], model.Infected);
        Assert.Contains(model.Flows, flow => flow is { Source: "R", Target: "" });
        Assert.Contains(model.Panels, panel => panel.Kind == PanelDescription.Types.Kind.Portrait);
        Assert.Equal((false, true), (model.HasDelays, model.DependsOnTime));
    }

    [Fact]
    public async Task SampleField_TwoOfThreeStates_HoldsTheThirdAndGoesAcrossFirst()
    {
        await using var server = await StartAsync();
        var request = new SampleFieldRequest
        {
            Model = new() { Text = "a' = b + 100 c\nb' = a + t\nc' = 0\na(0) = 0\nb(0) = 0\nc(0) = 0" },
            Values = { ["c"] = 1 },
            X = Axis("b", 0, 2, 3),
            Y = Axis("a", 10, 20, 2),
            Time = 0.5,
        };

        var field = await server.Client.SampleFieldAsync(request, Cancellation);

        Assert.Equal([10.5, 10.5, 10.5, 20.5, 20.5, 20.5], field.XRates);
        Assert.Equal([100, 101, 102, 100, 101, 102], field.YRates);
    }

    [Theory]
    [InlineData("rho", 2, "x.name")]
    [InlineData("y", 2, "y.name")]
    [InlineData("x", 0, "x.count")]
    [InlineData("x", int.MaxValue, "x.count")]
    public async Task SampleField_BadAxis_NamesTheField(string name, int count, string field)
    {
        await using var server = await StartAsync();
        var request = new SampleFieldRequest
        {
            Model = new() { Name = "lorenz" },
            X = Axis(name, 0, 1, count),
            Y = Axis("y", 0, 1, 2),
        };

        var error = await Assert.ThrowsAsync<InvalidRequestException>(
            () => server.Client.SampleFieldAsync(request, Cancellation));

        Assert.Equal(field, Assert.Single(error.Violations).Field);
    }
}
