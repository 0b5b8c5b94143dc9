"""Nothing is dropped in silence, the advice of a refusal works, and a suspicious answer gets a hint."""

import random
import re

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from layoutlab import InputError, as_digraph
from layoutlab.certificates import check_certificate
from layoutlab.formats import read, read_all, read_ordering
from tests.formats.samples import digraph
from tests.formats.test_broken import AMBIGUOUS

NODES = '<graph edgedefault="directed"><node id="a"/><node id="b"/>'
KEYS = '<graphml><key id="x" attr.name="{}"/><key id="y" attr.name="{}"/>' + NODES
KEYS += '<edge source="a" target="b"><data key="x">2</data><data key="y">3</data></edge></graph></graphml>'
YED = (
    '<node id="{}"><data key="d"><y:ShapeNode><y:NodeLabel>{}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>'
)
LABELLED = f'<graphml>{NODES}<edge source="a" target="b"><data key="d"><y:EdgeLabel>5</y:EdgeLabel></data></edge>'
LABELLED += "</graph></graphml>"
GEXF = '<gexf><graph {}><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>{}</edges></graph></gexf>'

# The text, the options, the digraph, and part of a note.
USED = [
    ("C# F#\nF# a#b # back\n", {}, "C#>F#,F#>a#b", ""),
    ("C#\tF# minor\nF# minor\tD\n", {}, "C#>F# minor,F# minor>D", ""),
    ("C# D {'weight': 2}\nD C# 3#heavy\n", {}, "C#>D:2,D>C#:3", ""),
    ("0 1#first\n1 2\n", {}, "0>1,1>2", "double quotes"),
    ('0 "1#first"\n1 2\n', {}, "0>1#first,1>2", ""),
    ("0 1#a\n1#a 2\n", {}, "0>1#a,1#a>2", "a comment needs a space"),
    ("a b# first arc\nb c#second\nc a\n", {}, "a>b,b>c,c>a", "double quotes"),
    ("a\tb# why\nb\tc\t2# so\n", {}, "a>b,b>c:2", "double quotes"),
    ("a b 1/2#x\nb -> c 1#x y\n", {}, "a>b:1/2,b>c", "double quotes"),
    ("from to\na b# x, y\nb c\n", {}, "a>b,b>c", "double quotes"),
    ("0 1#\n1 2\n3# alone\n", {}, "0>1,1>2,3", "double quotes"),
    ("0 1 0 0#a\n0 0 1 0#b\n0 0 0 1\n1 0 0 0\n", {}, "0>1,1>2,2>3,3>0", "double quotes"),
    ("a b#x\nb a\n", {}, "a>b#x,b>a", "a comment needs a space"),
    ("a b c#x\nc a\n", {"format": "adjlist"}, "a>b,a>c#x,c>a", "a comment needs a space"),
    ("D\tF# minor\nE\tD\n", {}, "D>F# minor,E>D", ""),
    ("Visual C#,Visual F#\nVisual F#,Visual J#\n", {}, "Visual C#>Visual F#,Visual F#>Visual J#", ""),
    ("from to kind\na b x\nb C# y\n", {}, "a>b,b>C#", ""),
    ("digraph { a -> b# why\nb -> a }", {}, "a=b", "double quotes"),
    ('digraph { a -> b [weight=""]; b -> a [weight=2] }', {"weighted": True}, "a>b,b>a:2", ""),
    ("digraph { a -> b [directed=Lang] }", {}, "a>b", "unused where it is 'Lang'"),
    ('graph [ node [ id 0 label "x" label "a" ] node [ id 1 Label "b" LABEL "b" ] ]', {}, "a,b", ""),
    ("from,to,times\na,b,12:30\n", {}, "a>b", "'times' is unused"),
    ("from,to,winner\na,b,yes\nb,c,no\n", {}, "a>b,b>c", "'winner' is unused"),
    ('"from" "to" "winner"\n"1" "p" "q" "q"\n"2" "q" "r" "r"\n"3" "p" "r" "p"\n', {}, "q>p,r>q,p>r", ""),
    ("from,to,winner\np,q,A\nq,r,H\np,r,tie\n", {}, "q>p,q>r,p=r", ""),
    ("from,to,winner\np,q,tie\n", {}, "p=q", ""),
    ("from,to,winner\n" + "p,q,\n" * 210 + "p,q,q\n", {}, "q>p", "skipped"),
    ("model_a,model_b,winner,count\nx,y,tie,3\n", {}, "x=y", ""),
    ("source target date\nann repo#12 2020-01-01\nbob repo#13 2020-01-02\n", {}, "ann>repo#12,bob>repo#13", ""),
    ("from to\n1 C# F#\n2 F# C#\n", {}, "C#=F#", "the header has room"),
    ("from to\n1 2# first\n2 3# second\n3 1# third\n", {}, "1>2,2>3,3>1", ""),
    ("from to\n1 2# why\n2 3\n", {}, "1>2,2>3", ""),
    ("from to weight\n1 2 5# heavy\n2 3 1\n", {}, "1>2:5,2>3", ""),
    ("from to label\na b# why\nb c\nc a\n", {}, "a>b,b>c,c>a", "double quotes"),
    ("from,to,winner\np,q,yes\nq,r,NA\n", {}, "p>q,q>r", "'winner' is unused"),
    ("from,to,winner\np,q,x\nq,r,\n", {}, "p>q,q>r", "'winner' is unused"),
    ("from\tto\n1\ta\tb\n2\tb\tc\n", {}, "a>b,b>c", ""),
    ("V1 V2\n1 a b\n2 b c\n", {}, "a>b,b>c", "row numbers"),
    ("A,B,C,Team\n-,2-1,0-1,a\n0-3,-,1-1,b\n1-0,2-2,-,c\n", {}, "a>b,c>a,b=c", ""),
    ("b,a,c,name\n2,0,1,a\n0,0,4,b\n0,3,0,c\n", {}, "a>b:2,a>c,b>c:4,c>a:3", ""),
    ("Away \\ Home,a,b\na,,2-1\nb,0-3,\n", {}, "a>b", "the row's points first"),
    ("a > b (3)\nb > a (2 votes)\nb > a\n", {"weighted": True}, "a>b:3,b>a:3", "count of voters"),
    ("a > b 3\nb > c x2\nc > a 1\n", {"weighted": True}, "a>b:3,b>c:2,c>a", "count of voters"),
    ("3 a > b\nb > a\n", {"weighted": True}, "a>b:3,b>a", "count of voters"),
    ("3 voters: a > b\n1 voter: b > a\n", {"weighted": True}, "a>b:3,b>a", ""),
    ("1. a > b\n2. b > a\n", {"weighted": True}, "a=b", "not for a count"),
    ("Team 1 > Team 2\nTeam 1 > Team 3\n", {}, "Team 1>Team 2,Team 1>Team 3", ""),
    ("Jaws > Jaws 2\nJaws 2 > Up\n", {}, "Jaws>Jaws 2,Jaws 2>Up", ""),
    ("Jaws > Up > Jaws 2\n", {}, "Jaws>Up,Jaws>Jaws 2,Up>Jaws 2", ""),
    (
        "1. Tal M  2700 ** 11 1= 3.5\n2. Bo 00 ** 10 1\n   Cy 0= 01 ** 1.5\n",
        {},
        "Tal M>Bo:2,Tal M>Cy:3/2,Cy>Tal M:1/2,Bo=Cy",
        "lines 1 to 3",
    ),
    (",a,b,c\na,,2-1,0-1\nb,,,1-0\nc,,,\n", {}, "a>b,b>c,c>a", ""),
    (LABELLED, {}, "a>b", "--columns weight=label"),
    (LABELLED, {"columns": {"weight": "label"}}, "a>b:5", ""),
    (
        "t\n3 1 1 1\nRUA 2 2 2 0\n(16I5) (16I5) (10F3.1)\n1 2 3\n2 1\n0.125 20.25\n",
        {"weighted": True},
        "2>1:1/8,1>2:81/4",
        "",
    ),
    ("a,b,winner\nx,y,b\ny,z,a\n", {}, "y>x,y>z", ""),
    ("12 Monkeys > Up\n2 Guns > 12 Monkeys\n", {}, "12 Monkeys>Up,2 Guns>12 Monkeys", ""),
    ("a ≻ b ∼ c\na > c ~ b\n", {"weighted": True}, "a>b:2,a>c:2", ""),
    ("#fog dew\ndew #fog\n#fog #ice\n", {}, "#fog=dew,#fog>#ice", "as names"),
    ("#fog,#dew\n#ice,#dew\n", {}, "#fog>#dew,#ice>#dew", "as names"),
    ("#fog,dew\ndew,mist\n", {}, "dew>mist", "double quotes"),
    ('"#fog",dew\ndew,mist\n', {}, "#fog>dew,dew>mist", ""),
    ("a,Room # 5\nRoom # 5,b\n", {}, "a>Room # 5,Room # 5>b", ""),
    ("a,b\nb,Room # 5\n", {}, "a>b,b>Room", "with --delimiter it is not"),
    ("a,b\nb,Room # 5\n", {"delimiter": ","}, "a>b,b>Room # 5", ""),
    ("3 2\nowl hare\nhare fox\n", {}, "owl>hare,hare>fox", "numbers of vertices and arcs"),
    ("9 2\n10 20\n20 30\n", {}, "9>2,10>20,20>30", "skip it with --header"),
    ("9 2\n10 20\n20 30\n", {"header": True}, "10>20,20>30", ""),
    ("4 3\n1 2 5\n2 3 5\n3 4 5\n", {}, "1>2:5,2>3:5,3>4:5", "numbers of vertices and arcs"),
    ("%sym unweighted\n%2 3 3\n1 2\n2 3\n", {}, "1=2,2=3", ""),
    ("% sym unweighted\n1,2\n2,3\n", {}, "1=2,2=3", ""),
    ("from,to,directed\na,b,FALSE\nb,c,TRUE\n", {}, "a=b,b>c", ""),
    ("Source,Target,Type\na,b,Symmetrisch\n", {}, "a>b", "'Symmetrisch'"),
    ("from,to,relation\na,b,likes\nb,c,hates\n", {}, "a>b,b>c", "2 kinds of arc ('hates', 'likes')"),
    ("*Vertices 2\n*Arcs :1 likes\n1 2\n*Arcs :2 hates\n2 1\n", {}, "1=2", "2 kinds of arc"),
    ("a pp b\nb pd c\n", {"format": "sif"}, "a>b,b>c", "2 kinds of arc"),
    ("home,away,score,winner\na,b,1-1,b\n", {}, "a=b", "the column 'winner' is unused"),
    ("from,to,weight,count\na,b,2,3\n", {}, "a>b:2", "the column 'count' is unused"),
    ("a b {'count': 2}\n", {}, "a>b", "the attribute 'count' is unused"),
    ("winner,loser,wscore,lscore\na,b,2,2\n", {}, "a=b", "--columns winner=1,loser=2"),
    ("winner,loser,wscore,lscore\na,b,2,2\n", {"columns": {"winner": 1, "loser": 2}}, "a>b", ""),
    ("left,right,winner,count\na,b,L,2\na,b,R,3\n", {"weighted": True}, "a>b:2,b>a:3", "how often"),
    ("item1,item2,winner\n2,1,1\n3,4,2\n", {}, "2>1,4>3", ""),
    ("item1,item2,winner\n2,1,1\n3,2,2\n", {}, "1>2,2>3", ""),
    ("model_b,model_a,winner\nx,y,A\ny,z,both_bad\n", {}, "y>x,y=z", ""),
    ("id,model_a,model_b,winner_model_a,winner_model_b,winner_tie\n1,x,y,0,1,0\n2,y,z,0,0,1\n", {}, "y>x,y=z", ""),
    ('prompt,model_a,model_b,winner\n"so; well\n# a ""b""; c",x,y,model_b\n', {}, "y>x", ""),
    ("away.team,home.team,home.wins,away.wins\na,b,4,3\nb,c,0,0\n", {"weighted": True}, "b>a:4,a>b:3,c", "unplayed"),
    ('[{"model_a": "x", "model_b": "y", "winner": "model_b"}]', {}, "y>x", ""),
    (
        "Rk.;;Name;1;2;3;Pts.\n1;GM;a;**;1 ½;1 1;3\n2;;b;0 ½;**;+;1\n3;;c;0 0;-;**;0\n",
        {},
        "a>b:3/2,b>a:1/2,a>c:2,b>c",
        "'Rk., 2, Pts.'",
    ),
    (",a,b,c\na,,2-1,0-1\nb,1-2,,1-1\nc,1-0,1-1,\n", {"weighted": True}, "a>b,c>a", "counted once"),
    (",c,a,b\na,L,,W\nb,D,L,\nc,,W,D\n", {}, "c>a,a>b,b=c", ""),
    ('"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n', {}, "a>b,b>c,c>d", "row numbers"),
    ("model_a_name,model_b_name,winner\nx,y,model_b\n", {}, "y>x", ""),
    ("team1,team2,team2_wins,team1_wins\na,b,3,1\n", {"weighted": True}, "a>b,b>a:3", ""),
    ("worker,left,right,label\nw,a,b,b\n", {}, "b>a", ""),
    ("No,Name,1,2,3,Pts\n1,a,**,11,10,3\n2,b,00,**,1½,1\n3,c,01,0½,**,1\n", {}, "a>b:2,a=c,b>c:3/2,c>b:1/2", ""),
    ("voter,ranking\n1,a>b\n2,b>a\n", {}, "a=b", "voters' ids"),
    ("1,a>b\n2,b>a\n", {}, "b>a", "running numbers"),
    ("a > b * 3\nb > a * 2\n", {"weighted": True}, "a>b:3,b>a:2", ""),
    ("3 a>b\n2 b>a\n", {"weighted": True}, "a>b:3,b>a:2", "count of voters"),
    ("2: a > b > c\nc > a\n", {"weighted": True}, "a>b:2,a>c:2,b>c:2,c>a", "missing from 1 of 3 ballots"),
    ("3\n1,a\n2,b\n3,c\n2,2,1\n2,2,1\n", {}, "b>a,c", "missing from 2 of 2 ballots"),
    (KEYS.format("Weight", "weight"), {}, "a>b:3", "'Weight' is unused"),
    (KEYS.format("Weight", "km"), {}, "a>b:2", ""),
    ('{"directed": true, "nodes": [1, 2], "edges": [{"source": 1, "target": 2, "directed": false}]}', {}, "1=2", ""),
    (f"<graphml><graph>{YED.format('n0', 'x')}{YED.format('n1', 'x')}</graph></graphml>", {}, "x (n0),x (n1)", ""),
    (GEXF.format("", '<edge source="a" target="b"/><edge source="b" target="c" type="directed"/>'), {}, "a=b,b>c", ""),
    (GEXF.format('defaultedgetype="mutual"', '<edge source="a" target="b" start="1"/>'), {}, "a=b,c", "over time"),
    ("strict graph { a -- b [weight=2]; edge [weight=9]; b -- a }", {"weighted": True}, "a=b:2", "`strict`"),
    ("digraph { a -> b }", {"delimiter": ";"}, "a>b", "--delimiter was ignored"),
    ("p edge 2 1\ne 1 2\n", {"header": False}, "1=2", "--no-header was ignored"),
    ("a b\n", {"sheet": "x"}, "a>b", "--sheet was ignored"),
    (",a,b\na,0,1\nb,0,0\n", {"columns": {"weight": "a"}}, "a>b", "--columns was ignored"),
]


@pytest.mark.parametrize(("text", "options", "arcs", "note"), USED, ids=lambda case: str(case)[:30])
def test_what_could_change_the_digraph_is_used_or_noted(load, text, options, arcs, note):
    reading = load(text, **options)
    assert reading.digraph == digraph(arcs)
    assert note in "\n".join(reading.notes)


# The text, advice as its refusal words it, what the user adds to that, and the digraph.
ADVISED = [
    ("0 1 5\n1 0 2\n2 1 0\n", "--format matrix", "", "0=1,0>2:5,1>2:2,2>0:2,2>1"),
    ("3 2\n2\n1 3\n2\n", "--format metis", "", "1=2,2=3"),
    ("a b 2\na b 3\n", "--weighted", "", "a>b:5"),
    ("a b 2\na b 3\n", "--unweighted", "", "a>b"),
    ("a b -2\n", "--unweighted", "", "a>b"),
    ("a;b;1.234\n", "--decimal", ".", "a>b:1234/1000"),
    ('a,b,"1,234"\n', "--decimal", ".", "a>b:1234"),
    ("predator,prey\nfox,hare\n", "--header", "", "fox>hare"),
    (",0,1\n0,,1\n1,0,\n", "--header", "", "0>1"),
    ("x,y,year\na,b,1999\n", "--columns", "source=x,target=y", "a>b"),
    ("a,b,2,1\nb,c,0,0\n", "--columns", "home=1,away=2,home_score=3,away_score=4", "a>b,b=c"),
    ("a,b,2,1\nb,c,0,1\n", "--columns", "home=1,away=2,home_wins=3,away_wins=4 --weighted", "a>b:2,b>a,c>b"),
    ("day,us,them,goals\nMonday,a,b,2-1\n", "--columns", "home=us,away=them,score=goals", "a>b"),
    ("home,away,attendance\na,b,500\n", "--columns", "source=home,target=away", "a>b"),
    ("home,away,date,score,score\na,b,1,1-0,0-1\n", "--columns", "score=5", "b>a"),
    ("1 2 1 1199142000\n" * 20, "--columns source=1,target=2", "", "1>2"),
    ("a: b c\nb: c\n", "--format adjlist", "", "a>b,a>c,b>c"),
    ("1: 2 3\n2: 3\n", "--format adjlist", "", "1>2,1>3,2>3"),
    ("1: 2,3\n2: 3,1\n", "--format adjlist --delimiter ,", "", "1=2,1>3,2>3"),
    ("2: 1,2,3\n1: 3,2,1\n", "--format ballots", "", "1>2,1>3,2>3"),
    ("4 3\n1 2\n2 3\n3 4\n", "--header", "", "1>2,2>3,3>4"),
    ("4 3\n1 2\n2 3\n3 4\n", "--no-header", "", "1>2,2>3,3=4"),
    ("My little graph\na b\nb c\n", "--header", "", "a>b,b>c"),
    ("x y year\n1 2 1999\n2 3 2000\n", "--header", "", "1>2:1999,2>3:2000"),
    ("x0;1 y0;2\n", "--delimiter space", "", "x0;1>y0;2"),
    ("a,b\nb c\nc,a\n", "--delimiter", ",", "a>b,c>a,b c"),
    ("0,3\n2,0\n", "--format matrix", "", "0>1:3,1>0:2"),
    ("0,3\n2,0\n", "--no-header", "", "0>3,2>0"),
    ("-,3,5,7\n3,-,1,2\n5,1,-,4\n7,2,4,-\n", "--header", "", "3=5,3=7:2,5=7:4"),
    ("0,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", "--header", "", "1>2,2>3,3>1"),
    ("Away,Home,Score\na,b,2-1\n", "--columns home=1,away=2,score=3", "", "a>b"),
    ("source,target,score\na,b,0-1\n", "--columns home=1,away=2,score=3", "", "b>a"),
    ("source,target,score\na,b,0-1\n", "--columns source=1,target=2", "", "a>b"),
    ("a,b,2-1\nb,c,0-1\n", "--columns", "home=1,away=2,score=3", "a>b,c>b"),
    ("a pp b\nb pp c\n", "--columns source=1,target=3", "", "a>b,b>c"),
    ("0,a,b\n1,b,c\n", "--columns source=2,target=3", "", "a>b,b>c"),
    ("a,b,b\nb,c,b\n", "--columns home=1,away=2,winner=3", "", "b>a,b>c"),
    ("a b red\nb c blue\n", "--columns source=1,target=2", "", "a>b,b>c"),
    ("item1,item2,result\na,b,1\nb,c,2\n", "--columns winner=", "result", "a>b,c>b"),
    ("model_1,model_2,g1_winner,g2_winner\na,b,model_2,tie\n", "--columns winner=", "g1_winner", "b>a"),
    (KEYS.format("Weight", "WEIGHT"), "--columns weight=", "WEIGHT", "a>b:3"),
    ("Łódź Ťa\n".encode("cp1250"), "--encoding", "cp1250", "Łódź>Ťa"),
]


@pytest.mark.parametrize(("text", "advice", "more", "arcs"), ADVISED, ids=lambda case: str(case)[:30])
def test_the_advice_of_a_refusal_gives_the_right_digraph(cli, load, saved, text, advice, more, arcs):
    with pytest.raises(InputError, match=re.escape(advice)):
        load(text)
    flags = (advice + " " * (not advice.endswith("=")) + more).split()
    assert load(cli("convert", str(saved(text)), *flags).stdout).digraph == digraph(arcs)


# The text, the advice to retype it, the text so retyped, and the digraph.
RETYPED = [
    ("C# b# first arc\n", "a space before its `#`", "C# b # first arc\n", "C#>b"),
    ("a b\nd# is alone\n", "a space before its `#`", "a b\nd # is alone\n", "a>b,d"),
    ("a <- b\nb <-> c\n", "`u -> v` for an arc from u to v", "b -> a\nb -- c\n", "b>a,b=c"),
    ("Ann: a > b > c\nBo: a > c > b\n", "type each as `3: a > b = c`", "a > b > c\na > c > b\n", "a>b,a>c,b=c"),
    ("3: a > b, c\n2: c > {a, b}\n", "type each as", "3: a > b = c\n2: c > a = b\n", "a>b,a>c,c>b"),
    ("from,to\n1,4,5\n2,5,6\n", "head every column", "row,from,to\n1,4,5\n2,5,6\n", "4>5,5>6"),
    ("from,to\nLee, J,b\n", "quote any name", 'from,to\n"Lee J",b\n', "Lee J>b"),
    ("New York Rome 2\nRome Oslo 1\n", "quote names", '"New York" Rome 2\nRome Oslo 1\n', "New York>Rome:2,Rome>Oslo"),
    (
        "1 a * 1 1 0\n2 b 0 * 1 1\n3 c 0 0 * 1\n4 3d 1 0 0 *\n",
        "start each name with a letter",
        "1 a * 1 1 0\n2 b 0 * 1 1\n3 c 0 0 * 1\n4 d 1 0 0 *\n",
        "a>b,a>c,b>c,b>d,c>d,d>a",
    ),
    ("(1,2)\n(2,3)\n", "without brackets", "1 2\n2 3\n", "1>2,2>3"),
    ("a-b\nb-c\n", "separate names by spaces", "a b\nb c\n", "a>b,b>c"),
    ("left,right,winner\na,b,0\n", "write a name, its heading, or tie", "left,right,winner\na,b,right\n", "b>a"),
    (",a,b,c\na,,2-1,12 Mar\nb,,,1-0\nc,,,\n", "empty the cell", ",a,b,c\na,,2-1,\nb,,,1-0\nc,,,\n", "a>b,b>c"),
    (
        "Team,C,A,B\na,1-0,-,2-0\nb,1-1,0-1,-\nc,-,0-2,2-2\n",
        "head its column with its name",
        "Team,c,a,b\na,1-0,-,2-0\nb,1-1,0-1,-\nc,-,0-2,2-2\n",
        "a>b,a>c,b=c",
    ),
]


@pytest.mark.parametrize(("text", "advice", "retyped", "arcs"), RETYPED, ids=lambda case: str(case)[:30])
def test_the_advice_to_retype_a_file_gives_the_right_digraph(load, text, advice, retyped, arcs):
    with pytest.raises(InputError, match=re.escape(advice)):
        load(text)
    assert load(retyped).digraph == digraph(arcs)


def test_each_option_that_an_ambiguous_file_is_told_of_is_followed_above():
    followed = {text for text, *_ in ADVISED} | {"x0,1 y0,2\n", "a b\nb,c\nc a\n"}
    assert [text for text, option in AMBIGUOUS if option.startswith("--") and text not in followed] == []


@pytest.mark.parametrize("seed", range(40))
def test_a_list_is_told_of_undirected_exactly_when_it_has_no_cycle(load, seed):
    graph = nx.gnm_random_graph(8, random.Random(seed).randint(3, 12), seed, directed=True)
    reading = load("".join(f"v{u} v{v}\n" for u, v in graph.edges))
    assert any("--undirected" in note for note in reading.notes) == nx.is_directed_acyclic_graph(graph)


@pytest.mark.parametrize(
    ("text", "hinted"),
    [
        ("from,to\na,b\n", True),
        ("a,b\nb,c\n", True),
        ("% asym unweighted\n1 2\n", False),
        ("a -> b\n", False),
        ("Source,Target,Type\na,b,Directed\n", False),
        ("winner,loser,count\na,b,2\n", False),
    ],
)
def test_a_stated_direction_needs_no_hint(load, text, hinted):
    assert any("--undirected" in note for note in load(text).notes) == hinted
    assert not any("--undirected" in note for note in load(text, undirected=True).notes)


@pytest.mark.parametrize("version", ["1.1draft", "1.2draft"])
@pytest.mark.parametrize("directed", [True, False])
def test_gexf_agrees_with_networkx(tmp_path, version, directed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.5, seed=1, directed=directed), "v{}".format)
    nx.set_edge_attributes(graph, {edge: 0.25 * (1 + at) for at, edge in enumerate(graph.edges)}, "weight")
    nx.write_gexf(graph, tmp_path / "graph", version=version)
    assert next(read_all(tmp_path / "graph")).digraph == as_digraph(graph)


def test_harwell_boeing_agrees_with_scipy(tmp_path):
    cells = np.random.default_rng(0).integers(0, 4, (12, 12)) / 4
    scipy.io.hb_write(tmp_path / "matrix", scipy.sparse.csc_matrix(cells))
    expected = as_digraph(cells).relabelled(map(str, range(1, 13)))
    assert next(read_all(tmp_path / "matrix", weighted=True)).digraph == expected


def test_a_file_of_the_house_of_graphs_yields_each_graph(saved):
    readings = read_all(saved("\n1: 2\n2: 1\n\n1: 3\n2:\n3: 1\n", "graphs.lst"))
    assert [reading.digraph for reading in readings] == [digraph("1=2"), digraph("1=3,2")]


def test_a_drawing_s_vertices_answer_to_their_ids_too(cli, saved, tmp_path):
    drawing = '<graphml><graph edgedefault="directed">{}<edge source="n0" target="n1"/>{}</graph></graphml>'
    back, certificate = '<edge source="n1" target="n0"/>', str(tmp_path / "proof.json")
    bare = saved(drawing.format('<node id="n0"/><node id="n1"/>', back), "bare")
    cli("solve", str(bare), "--certificate", certificate)
    nodes = YED.format("n0", "x") + YED.format("n1", "y")
    assert cli("check", str(path := saved(drawing.format(nodes, back))), certificate).stdout.startswith("valid")
    assert check_certificate(read(path), certificate).valid
    assert read(path).from_arcs([("x", "y"), ("y", "x")]) == read(path)
    assert read_ordering(saved("n1#last\nn0\n", "order"), read(path)) == ["y", "x"]
    assert check_certificate(read(saved(drawing.format(nodes, ""))), certificate).valid is False


def test_names_in_the_data_come_before_drawn_labels(load):
    node = YED.format("n0", "x").replace("<data", '<data key="name">a</data><data')
    assert load(f"<graphml><graph>{node}</graph></graphml>").digraph.labels == ("a",)


def test_names_that_hold_the_sign_of_a_ballot_stay_names(load):
    assert set(load("A>G C>T\nC>T x>1 2\n").digraph.arcs()) == {("A>G", "C>T", 1), ("C>T", "x>1", 2)}
    assert list(load("A>G C>T {}\n").digraph.arcs()) == [("A>G", "C>T", 1)]
    assert load("Rome>New York>Oslo\n").digraph == digraph("Rome>New York,Rome>Oslo,New York>Oslo")
