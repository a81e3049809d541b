"""Records what NumPy, JAX, saiunit, brainstate and braintools compute, for recorded.ts.

Usage: python record_peers.py > peers.json
"""

import json
from importlib.metadata import version

import jax

jax.config.update("jax_enable_x64", True)
import brainstate
import braintools
import jax.numpy as jnp
import numpy as np
import optax
import saiunit as u

brainstate.environ.set(precision=64)
nn = brainstate.nn


def pattern(shape, salt=0):
    """The inputs, which recorded.ts makes in the same way."""
    i = np.arange(int(np.prod(shape)))
    return (((7 * i * i + 13 * i + 29 * salt) % 101 - 50.5) / 25).reshape(shape)


def array(x):
    x = np.asarray(x, dtype=float)
    return {"shape": x.shape, "data": " ".join(f"{value:.12g}" for value in x.ravel())}


def snake(options):
    rename = lambda key: "".join("_" + c.lower() if c.isupper() else c for c in key)
    return {rename(key): value for key, value in options.items()}


def numpy_cases():
    x, y = pattern((2, 3, 4)), pattern((3, 1), 1)
    spectrum = np.fft.fft(pattern((2, 7)))
    return {
        "broadcast": (x + y) * y / (np.abs(x) + 1),
        "remainder": np.remainder(x, y),
        "round": np.round([0.5, 1.5, 2.5, -0.5, -1.5, 2.4]),
        "slice": x[-1, ::-2, 1:9],
        "transpose": np.transpose(x, (2, 0, 1)),
        "moveaxis": np.moveaxis(x, 0, -1),
        "concatenate": np.concatenate([x, x[:, :1]], axis=1),
        "stack": np.stack([y, 2 * y], axis=-1),
        "pad": np.pad(y, ((1, 0), (0, 2)), constant_values=7),
        "roll": np.roll(x, -5, axis=2),
        "tile": np.tile(y, (2, 1, 2)),
        "repeat": np.repeat(y, 2, axis=0),
        "take": np.take(x, [[2, -1], [0, 0]], axis=1),
        "sort": np.sort(x, axis=1),
        "argsort": np.argsort(x, axis=0),
        "argmax": np.argmax(x, axis=1),
        "min": np.min(x, axis=(0, 2), keepdims=True),
        "median": np.median(x, axis=-1),
        "prod": np.prod(x, axis=1),
        "std": np.std(x, axis=(0, 1), ddof=1),
        "cumsum": np.cumsum(x, axis=1),
        "diff": np.diff(x),
        "matmul": pattern((2, 1, 2, 3)) @ x,
        "dot": np.dot(pattern((2, 3)), x),
        "tensordot": np.tensordot(x, pattern((4, 2)), axes=([0, 2], [1, 0])),
        "logsumexp": jax.nn.logsumexp(400 * x, axis=1),
        "softmax": jax.nn.softmax(x, axis=0),
        "fft": [spectrum.real, spectrum.imag],
        "rfft": np.fft.rfft(x, n=8, axis=1).imag,
        "irfft": np.fft.irfft(spectrum[:, :4] * (1 + 2j), n=7),
        "fftn": np.fft.fftn(x).real,
        "fftfreq": np.fft.fftshift(np.fft.fftfreq(5, 0.1)),
    }


def norm_cases():
    vector = [None, "inf", "-inf", 0, 1, -1, 2, 3, 0.5]
    matrix = [None, "fro", "nuc", "inf", "-inf", 1, -1, 2, -2]
    forms = [((5,), None, vector), ((2, 3, 4), 1, vector), ((3, 4), None, matrix)]
    forms += [((2, 3, 4), (2, 0), matrix), ((4, 3, 2), (-3, -2), matrix), ((2, 3, 4), None, [None])]
    for shape, axis, orders in forms:
        for index, order in enumerate(orders):
            options = {"axis": axis, "keepdims": index % 2 == 1}
            number = float(order) if order in ("inf", "-inf") else order
            plain = np.linalg.norm(pattern(shape), number, **options)
            metres = u.linalg.norm(jnp.asarray(pattern(shape)) * u.meter, number, **options)
            assert np.allclose(plain, u.get_mantissa(metres))
            yield {"shape": shape, "ord": order, **options, "norm": array(plain)}


def linalg_cases():
    a = pattern((2, 4, 4))
    values = np.linalg.eigvals(a[0])
    return {
        "solve": np.linalg.solve(a, pattern((4, 2), 1)),
        "inv": np.linalg.inv(a),
        "svdvals": np.linalg.svdvals(pattern((2, 3, 5))),
        "eigh": np.linalg.eigvalsh((a + a.swapaxes(1, 2)) / 2),
        "eigvals": [np.sort(values.real), np.sort(values.imag)],
        "qr": np.abs(np.linalg.qr(pattern((5, 3)))[1]),
    }


def convolution_cases():
    forms = [
        ((7, 2), 3, 3, {}),
        ((6, 2), 2, 4, {"stride": 3}),
        ((5, 2), 2, 2, {"stride": 3, "padding": "VALID"}),
        ((6, 2), 2, 3, {"padding": (2, 1), "rhsDilation": 2}),
        ((3, 4, 2), 2, (2, 3), {"stride": (2, 1), "padding": "VALID"}),
        ((4, 3, 3), 2, 2, {"groups": 2, "channelFirst": True, "padding": 1}),
        ((3, 3, 4), 4, 2, {"groups": 4, "rhsDilation": (2, 1), "padding": (2, 0)}),
        ((2, 3, 2, 2), 1, 2, {"stride": (2, 1, 2)}),
        ((2, 2, 3, 2), 2, (1, 2, 2), {"channelFirst": True, "padding": ((0, 1), (1, 0), (1, 1))}),
    ]
    spread = ((4, 3, 1), 2, 3, {"lhsDilation": 2, "stride": 2, "padding": ((1, 2), (0, 1))})
    for kind, given in [("Conv", forms + [spread]), ("ConvTranspose", forms)]:
        for size, channels, kernel, options in given:
            name = f"{kind}{len(size) - 1}d"
            layer = getattr(nn, name)(
                size,
                channels,
                kernel,
                w_init=lambda shape, **_: pattern(shape, 1),
                b_init=lambda shape, **_: pattern(shape, 2),
                w_mask=lambda shape, **_: 1.0 * (pattern(shape, 3) > -1),
                **snake(options),
            )
            output = array(layer(jnp.asarray(pattern((2, *size)))))
            yield dict(name=name, size=size, channels=channels, kernel=kernel, options=options, output=output)


def batch_norm_cases():
    for size, options in [
        ((3,), {}),
        ((3, 2), {"momentum": 0.6, "epsilon": 0.1}),
        ((2, 2, 3), {"useFastVariance": False}),
        ((2, 1, 2, 2), {"affine": False, "momentum": 0.5}),
    ]:
        name = f"BatchNorm{len(size) - 1}d"
        layer = getattr(nn, name)(
            size,
            scale_initializer=lambda shape, **_: pattern(shape, 1),
            bias_initializer=lambda shape, **_: pattern(shape, 2),
            **snake(options),
        )
        outputs = []
        for salt, fit in enumerate([True, True, False]):
            with brainstate.environ.context(fit=fit):
                outputs.append(layer(jnp.asarray(pattern((3, *size), salt))))
        yield dict(name=name, size=size, options=options, outputs=array(outputs))


def loss_cases():
    x, y, mask = jnp.asarray(pattern((3, 4))), jnp.asarray(pattern((3, 4), 1)), pattern((3, 4), 2) > -1
    mask[1] = False
    metric = braintools.metric
    ranking = lambda x, **options: metric.ranking_softmax_loss(x, abs(y), where=mask, weights=y**2, **options)
    masked = nn.MaskedT(mask, nn.SigmoidT(-1.0, 3.0))
    return {
        "cosineSimilarity": metric.cosine_similarity(x, y, epsilon=0.0),
        "cosineDistance": metric.cosine_distance(x, y, epsilon=2.5),
        "ranking": ranking(x),
        "rankingByList": ranking(x, reduce_fn=None),
        "rankingGradient": jax.grad(ranking)(x),
        "squaredError": metric.squared_error(x, y).mean(),
        "crossEntropy": metric.softmax_cross_entropy(x, jax.nn.softmax(y)),
        "crossEntropyByClass": metric.softmax_cross_entropy_with_integer_labels(x, jnp.array([3, 0, 1])),
        "softplus": nn.SoftplusT(0.5).forward(x),
        "masked": masked.forward(x),
        "orthogonal": [nn.OrthogonalReg(0.3).loss(pattern(shape)) for shape in [(4,), (5,), (2, 3), (3, 2, 2)]],
        "l1": nn.L1Reg(0.3).loss(x),
        "l2": nn.L2Reg(0.3).loss(x),
    }


def jacobian_cases():
    x, w = jnp.asarray(pattern((2, 3))), jnp.asarray(pattern((3,), 1))
    layer = lambda x, w: jnp.tanh(x @ w) * jnp.sum(x**2, axis=1)
    by_x, by_w = jax.jacrev(layer, (0, 1))(x, w)
    power = lambda r, i: r * i**2
    by_r, by_i = u.autograd.jacrev(power, (0, 1))(x[0] * u.kohm, w * u.mA)
    return {
        "byX": by_x,
        "byW": by_w,
        "hessian": jax.hessian(lambda w: layer(x, w).sum())(w),
        "wattByOhm": by_r.to_decimal(u.watt / u.ohm),
        "wattByAmp": by_i.to_decimal(u.watt / u.amp),
    }


def descent_cases():
    optimizers = {
        "sgd": optax.sgd(0.01),
        "momentum": optax.sgd(0.01, momentum=0.8),
        "nesterov": optax.sgd(0.01, momentum=0.8, nesterov=True),
        "adam": optax.adam(0.1),
        "adamw": optax.adamw(lambda step: 0.1 / (step + 1), b1=0.7, b2=0.9, eps=0.01, weight_decay=0.2),
        "clipped": optax.chain(optax.clip_by_global_norm(20.0), optax.sgd(0.01)),
    }
    for name, optimizer in optimizers.items():
        x = jnp.asarray(pattern((4,)))
        state = optimizer.init(x)
        for _ in range(5):
            updates, state = optimizer.update(4 * x**3, state, x)
            x = optax.apply_updates(x, updates)
        yield name, x


def arrays(cases):
    return {name: array(value) for name, value in dict(cases).items()}


packages = ["numpy", "jax", "optax", "saiunit", "brainstate", "braintools"]
recorded = {
    "versions": {name: version(name) for name in packages},
    "numpy": arrays(numpy_cases()),
    "norms": list(norm_cases()),
    "linalg": arrays(linalg_cases()),
    "convolutions": list(convolution_cases()),
    "batchNorms": list(batch_norm_cases()),
    "losses": arrays(loss_cases()),
    "jacobians": arrays(jacobian_cases()),
    "descent": arrays(descent_cases()),
}
print("{\n" + ",\n".join(f'"{name}": {json.dumps(part)}' for name, part in recorded.items()) + "\n}")
