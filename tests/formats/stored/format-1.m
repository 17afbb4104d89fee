% dualsym format 1: 1x2 quaternion exact
A = [1/3 + j*eps, sqrt(2)];
