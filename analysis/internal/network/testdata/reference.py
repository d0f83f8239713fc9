"""The network in PyTorch. Run it in this folder.

python3 reference.py         writes reference.json, the values that network_test.go expects
python3 reference.py epoch   times the work of BenchmarkEpoch
"""
import json
import os
import sys
import time

import torch
from torch import nn


class Network(nn.Module):
    def __init__(self, channels, filters, taps, units, hidden, classes, dropout):
        super().__init__()
        self.front = nn.Sequential(
            nn.BatchNorm1d(channels, eps=1e-3), nn.ConstantPad1d(((taps - 1) // 2, taps // 2), 0),
            nn.Conv1d(channels, filters, taps), nn.ReLU(), nn.BatchNorm1d(filters, eps=1e-3), nn.MaxPool1d(2))
        self.lstm = nn.LSTM(filters, units)
        self.lstm.bias_hh_l0.requires_grad_(False).zero_()  # one bias is enough
        self.back = nn.Sequential(
            nn.BatchNorm1d(units, eps=1e-3), nn.Linear(units, hidden), nn.ReLU(), nn.Dropout(dropout),
            nn.Linear(hidden, classes), nn.LogSoftmax(1))

    def forward(self, x):  # windows, channels, samples
        return self.back(self.lstm(self.front(x).permute(2, 0, 1))[1][0][0])

    def flat(self, of):
        """Values or gradients, in the order of Network.Weights."""
        def gates(p):
            i, f, g, o = of(p).chunk(4)
            return torch.cat([i, f, o, g]).t()
        f, l, b = self.front, self.lstm, self.back
        parts = [of(f[0].weight), of(f[0].bias), of(f[2].weight).permute(2, 1, 0), of(f[2].bias),
                 of(f[4].weight), of(f[4].bias), gates(l.weight_ih_l0), gates(l.weight_hh_l0), gates(l.bias_ih_l0),
                 of(b[0].weight), of(b[0].bias), of(b[1].weight).t(), of(b[1].bias), of(b[4].weight).t(), of(b[4].bias)]
        return listed(torch.cat([p.flatten() for p in parts]))


def listed(x):
    return [round(v, 8) for v in x.flatten().tolist()]


def step(net, adam, x, y):
    adam.zero_grad()
    log_p = net(x)
    nn.functional.nll_loss(log_p, y).backward()
    adam.step()
    return log_p


def write_reference():
    torch.set_default_dtype(torch.float64)
    net = Network(3, 5, 4, 9, 7, 3, dropout=0)
    for norm in net.front[0], net.front[4], net.back[0]:
        nn.init.uniform_(norm.weight, 0.5, 1.5)
        nn.init.uniform_(norm.bias, -0.5, 0.5)
    x, y = (20 * torch.randn(36, 3, 8) + 5).round(), torch.arange(36) % 3
    adam = torch.optim.Adam(net.parameters(), eps=1e-7)
    out = {"Windows": [listed(w.t()) for w in x], "Weights": net.flat(lambda p: p.data)}
    out["LogP"] = listed(step(net, adam, x, y))
    out["Gradient"] = net.flat(lambda p: p.grad)
    for _ in range(4):
        step(net, adam, x, y)
    out["Stepped"] = net.flat(lambda p: p.data)
    norms = net.front[0], net.front[4], net.back[0]
    out["Statistics"] = listed(torch.cat([s for n in norms for s in (n.running_mean, n.running_var)]))
    out["Scores"] = listed(net.eval()(x).mean(0))
    with open("reference.json", "w") as f:
        json.dump(out, f)


def time_epoch():
    torch.set_num_threads(len(os.sched_getaffinity(0)))
    torch.set_flush_denormal(True)
    net = Network(14, 64, 10, 256, 128, 10, dropout=0.5)
    adam = torch.optim.Adam(net.parameters(), eps=1e-7)
    x, y = torch.randn(4096, 14, 32), torch.arange(4096) % 10
    best = float("inf")
    for _ in range(2):  # the first one warms up
        start = time.perf_counter()
        for batch in torch.randperm(len(x)).split(128):
            step(net, adam, x[batch], y[batch])
        best = min(best, time.perf_counter() - start)
    print(f"PyTorch {torch.__version__}, {torch.get_num_threads()} threads: {len(x) / best:.0f} windows/s")


torch.manual_seed(0)
time_epoch() if sys.argv[1:] == ["epoch"] else write_reference()
