namespace Siru.Modeling.Tests.Xppaut;

/// <summary>The expected values are what xppaut 6.11 gives, except for the spellings that it rejects and Siru accepts.</summary>
public sealed class OdeFileTests
{
    private const ModelFormat Ode = ModelFormat.Xppaut;

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2**3*2", 16)]
    [InlineData("1+1&0", 1)]
    [InlineData("0|2+1", 2)]
    [InlineData("not(0)*3", 3)]
    [InlineData("1<2&3>2", 1)]
    [InlineData("2*-3+2^-1", -5.5)]
    [InlineData("2*IF(t<5)Then(3)ELSE(2)^2+1", 19)]
    [InlineData("flr(-1.5)+sign(0)+heav(0)*10+mod(-1,3)+log(exp(1))", 11)]
    [InlineData("besselj(1.7,1)-besselj(1,1)", 0)]
    [InlineData("sum(1,3)of(i'^2)", 14)]
    [InlineData("1-(2-3)-8/(4/2)+.1e+01", -1)]
    public void Formula_HasXppautsMeaning(string formula, double expected) =>
        Assert.Equal(expected, Reading.Clean($"x'={formula}", Ode).Rates()[0], 1e-12);

    [Theory]
    [InlineData("x'=2^3^2", 64, "2^3^2")]
    [InlineData("x'=2*3<4", 2, "compares before")]
    [InlineData("x'=t>1+2", 2, "compares before")]
    [InlineData("x'=-1<0", 0, "compares before")]
    [InlineData("x'=3>2>1", 0, "(a<b)<c")]
    [InlineData("x'=g\npar g=0.5*(4^2)", 0.5, "counts as 0.5")]
    [InlineData("x'=x\npar vl=2\ninit x=vl", 0, "counts as 0")]
    [InlineData("x'=x\nx(0)=1/4", 1, "counts as 1")]
    [InlineData("x'=t\n@ t0 = 3", 0, "overlooks")]
    [InlineData("x'=1\ndelta is small\nx'=2", 1, "'done'")]
    [InlineData("x'=1\nx '=2", 1, "skips the line")]
    [InlineData("# one \\\nx'=1\nx'=2", 2, "continues even a comment")]
    [InlineData("x'=1+x/(x+y)\ny'=0", 1, "divides by zero")]
    [InlineData("x'=a\na=b\nb=t+1", 1, "stale")]
    [InlineData("x'=delay(x,1)\nx(0)=2", 2, "@ delay")]
    public void Line_ThatXppautSilentlyMisreads_DrawsAWarning(string text, double rate, string words) =>
        Assert.Equal(rate, Reading.Warned(text, words, Ode).Rates()[0]);

    [Theory]
    [InlineData("x[2...4]'=[j]", new[] { 2.0, 3, 4 })]
    [InlineData("%[2....3]\nx[j]'=[j]\n%", new[] { 2.0, 3 })]
    [InlineData("x[4..2]'=[j]", new[] { 4.0, 3, 2 })]
    public void Range_WithMoreDotsOrFalling_IsWrittenOutInItsOrder(string text, double[] rates) =>
        Assert.Equal(rates, Reading.Clean(text, Ode).Rates());

    [Theory]
    [InlineData("par 5HT=2\nx'=3*5ht+5", 11, "_5HT")]
    [InlineData("d5HT/dt=-5HT*k\n5HT(0)=2\npar k=3", -6, "k")]
    [InlineData("par 2e=7\nx'=2e+1", 8, "_2e")]
    [InlineData("par g.na=2\nx'=g.na^2", 4, "g_na")]
    [InlineData("par ca2+=2\nx'=ca2+*3", 6, "ca2")]
    [InlineData("par a'=2\nx'=a'", 2, "a_prime")]
    [InlineData("par β=2\nx'=β", 2, "beta")]
    [InlineData("v'=-v\ninit v=-70\nparam v(0)=-70", 70, "v_0")]
    public void Name_ThatOnlyXppautAllows_IsRespelt(string text, double rate, string parameter)
    {
        var model = Reading.Clean(text, Ode);

        Assert.Equal((rate, parameter), (model.Rates()[0], model.Parameters[0].Name));
    }

    [Theory]
    [InlineData("v'=v+v(0)/2\nparam v(0)=-60", -30, "write init v=-60")]
    [InlineData("par g-k=2,g=7,k=1\nx'=g-k", 2, "one name")]
    [InlineData("a=b+1\nb=0.5*a\nx'=a", 2, "form a loop")]
    [InlineData("x'=c\nc=2*a\na=cos(a)", 1.478170266430, "form a loop")]
    [InlineData("a=1+b/4+c/4\nb=a/2+c/4\nc=a/4+d\nd=1\nx'=a", 84 / 51.0, "form a loop")]
    [InlineData("a=if(t<1)then(1)else(b)\nb=if(t<1)then(a)else(2)\nx'=a+b", 2, "form a loop")]
    [InlineData("a=b+1\nb=2*a\nx'=1", 1, "form a loop")]
    public void Line_WithAnOddNameOrALoop_HasXppautsValueAndAWarning(string text, double rate, string words) =>
        Assert.Equal(rate, Reading.Warned(text, words, Ode).Rates()[0], 1e-10);

    [Theory]
    [InlineData("a=a+1\nx'=a")]
    [InlineData("s=heav(x-0.5+s)\nx'=if(s>0.5)then(1)else(2)")]
    public void Loop_ThatRunsAwayOrRemembers_HasNoValue(string text) =>
        Assert.Equal(double.NaN, Reading.Warned(text, "form a loop", Ode).Rates()[0]);

    [Theory]
    [InlineData("old=m\nm=max(old,x)\nx'=1", "record of the past")]
    [InlineData("2*x'=1", "not a name")]
    [InlineData("par 1e3=7\nx'=1", "not a name")]
    public void Line_WithoutASoundReading_IsRefused(string text, string words) =>
        Assert.Contains(words, Reading.Error(text, Ode).Message);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Spelling_HoweverLoose_IsAccepted(string ending)
    {
        var text = """
            " a lecture note
            % a remark
            PARAMS A=1,b = 2  c=3, bare,
            p=10
            i X=4
            num Floor=5, or=6
            !D=a+B # derived
            F(X,t)=x*T+flr(FLOOR+.5)+OR
            DX/DT=f(c,P)+\ dropped
              d+x+BARE
            dobe
            anything [ at all
            """;

        var model = Reading.Clean(text.ReplaceLineEndings(ending), Ode);

        Assert.Equal(["X"], model.DefaultOutputs);
        Assert.Equal([48], model.Rates());
    }

    [Theory]
    [InlineData("init x=2", 2, 0)]
    [InlineData("x(0)=2", 2, 2)]
    [InlineData("x(0)=1-t\ninit x=5", 5, 4)]
    public void History_IsZeroUnlessGiven(string start, double initial, double delayed)
    {
        var model = Reading.Clean($"x'=delay(x,1+2)\n{start}\n@ delay=5", Ode);

        Assert.Equal((initial, delayed), (model.States[0].DefaultValue, model.Rates()[0]));
    }

    [Fact]
    public void Arrays_AreWrittenOutInXppautsOrder()
    {
        var model = Reading.Clean("x[1..2]'=[j*2]+shift(x1,[j-1])\nx[1..2](0)=10*[j]\n%[0..1]\nu[j]'=x[j+1]\nv[j]'=[j]\n%", Ode);

        Assert.Equal(["x1", "x2", "u0", "v0", "u1", "v1"], model.DefaultOutputs);
        Assert.Equal([12, 24, 10, 0, 20, 1], model.Rates());
    }

    [Fact]
    public void Name_EndingInInt_IsNoIntegral() =>
        Assert.Equal(2, Reading.Clean("vint[0..1]'=-vint[j]\nglobal 1 vint0{vint1=0}", Ode).States.Count);

    [Fact]
    public void Columns_AreTheStatesThenAux_WhateverAuxIsCalled()
    {
        var model = Reading.Clean("aux P.E.=2*x\nica=3\nq=4\nx'=ica\naux ica=ica\naux q=2*q\naux x=x\ny'=0\nx(0)=1", Ode);

        Assert.Equal(["x", "y", "P_E", "ica", "q_aux", "x_aux"], model.DefaultOutputs);
        Assert.Equal([2, 3, 8, 1], model.DefaultOutputs.Skip(2).Select(name => model.Quantity(name)));
    }

    [Fact]
    public void Event_SetsVariablesInTurnAndParametersLast()
    {
        var model = Reading.Clean("par a=1\nx'=a\ny'=0\nq=x\ninit x=3\nglobal -1 {x - 2} {a=7;x=2*x;y=x+a+q;y=y+1;arret=1}", Ode);

        Assert.Equal(["x", "y", "a"], model.StateNames());
        Assert.Equal(["x", "y"], model.DefaultOutputs);
        var fired = Assert.Single(model.Events);
        Assert.Equal(("x <= 2", true), (fired.Label, fired.Stops));
        Assert.Equal([6, 11, 7], fired.Assignments.OrderBy(set => set.State).Select(set => model.ValueOf(set.Value)));
    }

    [Fact]
    public void Event_AtTheStart_GivesInitialValues()
    {
        var model =
            Reading.Warned("par a=2\nf(v)=v^2\nv'=0\nm'=0\nh'=0\ninit v=3,h=1\nglobal 0 t {m=f(v)*a;h=h+m}", "reads 'h'", Ode);

        Assert.Empty(model.Events);
        Assert.Equal([3, 18, 19], model.States.Select(state => state.DefaultValue));
    }

    [Theory]
    [InlineData("", 0, 20, 0.05)]
    [InlineData("@ T0=1 total=2,dt=.1,dtmin=1e-9,njmp=3", 1, 3, 0.3)]
    [InlineData("@ dt=.1,nout=3,method=cvode", 0, 20, 0.1)]
    [InlineData("@ dt=-.5", 0, -20, 0.5)]
    public void Options_GiveTheSpanAndTheOutputStep(string options, double start, double end, double every)
    {
        var model = Reading.Clean($"x'=1\n{options}", Ode);

        Assert.Equal((start, end, every), (model.StartTime, model.EndTime, model.SampleInterval));
    }

    [Fact]
    public void Translation_IsReadableSiruText()
    {
        const string Text = """
            # A leaky cell
            par tau=2, i=1.5e-7
            dV/dt=(-v+I)/TAU
            w'=-(v-w)*heav(t-1)
            init v=-.5
            global 1 v-1 {v=0}
            aux both=v+w
            set slow {tau=8,w=1,total=90,meth=euler}
            @ total=30,xp=v,yp=both,xlo=-1,xhi=1,s1=tau,slo1=1,shi1=9
            """;

        Assert.Equal(
            """
            # A leaky cell
            param tau = 2 in [1, 9]
            param i = 1.5e-7

            V' = (-V + i)/tau
            w' = -(V - w)*heav(t - 1)

            V(0) = -0.5

            when V >= 1: V = 0

            both = V + w

            w(0) = 0

            output V, w, both

            time 0 to 30 every 0.05

            preset "slow": tau = 8, w = 1, time 0 to 90

            phase V in [-1, 1], both
            plot V, both

            """,
            ModelReader.Read(Text, Ode).SiruText);
    }

    [Theory]
    [InlineData("y'=poisson(1)", "noise")]
    [InlineData("y'=ran(1)", "noise")]
    [InlineData("markov z 2\n{0} {1}\n{1} {0}", "Markov")]
    [InlineData("table w @ two.tab", "tables of two arguments")]
    [InlineData("special k=conv(even,5,2,w,x)", "special")]
    [InlineData("u(t)=int[.5]{exp(-t)#u}", "integral equations")]
    [InlineData("volt u=x", "integral equations")]
    [InlineData("0=x+y", "algebraic")]
    [InlineData("export {x} {y}", "compiled code")]
    [InlineData("#include more.ode", "no other file")]
    [InlineData("y'=shift(x,x)", "shift")]
    [InlineData("y'=delay(x+1,1)", "only a variable")]
    [InlineData("f(x)=delay(x,1)", "only a variable")]
    [InlineData("!b=x", "derived parameter")]
    [InlineData("y'=e", "'e' is not defined")]
    [InlineData("y'=2x", "Expected an operator")]
    [InlineData("X'=2", "already has an equation")]
    [InlineData("init z=1", "no differential equation")]
    [InlineData("global 1 x {x=1;y=f(0)}\nf(u)=x\ny'=0", "inside another definition")]
    public void Statement_ThatSiruCannotHonour_IsRefusedByNameAndLine(string statement, string words)
    {
        var error = Reading.Error($"x'=1\n{statement}", Ode);

        Assert.Contains(words, error.Message);
        Assert.Equal(2, error.Line);
    }

    [Fact]
    public void Error_OnAContinuedLine_PointsIntoTheFile()
    {
        var error = Reading.Error("par gamma=1\nx[1..2]'=-x[j] + \\\n  2 * gama", Ode);

        Assert.Equal(
            (3, 7, 4, "'gama' is not defined. Did you mean 'gamma'?"), (error.Line, error.Column, error.Length, error.Message));
    }
}
