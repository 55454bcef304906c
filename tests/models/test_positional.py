import pickle

import pytest

import relnet as rn


@pytest.mark.parametrize(
    ("law", "arguments", "remedy"),
    [
        (rn.Exponential, [50_000], "rate= or mttf="),
        (rn.Gamma, [2, 3], "scale= or rate="),
        (rn.Lognormal, [1, 2], "mean=.*mu="),
    ],
)
def test_an_argument_with_two_meanings_must_be_named(law, arguments, remedy):
    with pytest.raises(rn.ModelError, match=remedy):
        law(*arguments)


@pytest.mark.filterwarnings("error::relnet.RelnetWarning")
def test_a_weibull_warns_only_if_its_unnamed_arguments_look_swapped():
    with pytest.warns(rn.RelnetWarning, match="swapped"):
        rn.Weibull(20_000, 2)
    for law in (rn.Weibull(2, 20_000), rn.Weibull(shape=200, scale=2), rn.Weibull(3.6, 3)):
        assert pickle.loads(pickle.dumps(law)) == law
