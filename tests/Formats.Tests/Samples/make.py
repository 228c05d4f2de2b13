"""Writes the samples beside this script with NumPy, SciPy, h5py and openpyxl, so that the readers are tested on other programs' files.

Matrix k (from 0) has (k + 1) * GAINS. Complex samples hold amplitudes whose squared magnitudes are those gains.
"""
import os

import h5py
import numpy as np
import openpyxl
from scipy import io, sparse

os.chdir(os.path.dirname(os.path.abspath(__file__)))
GAINS = np.array([[9.0, 1, 0], [4, 16, 1], [0, 9, 25]])
STACK = np.array([(k + 1) * GAINS for k in range(4)])
AMPLITUDES = np.sqrt(STACK) * np.exp(1j * np.arange(36).reshape(4, 3, 3))

np.save("stack.npy", STACK)
np.save("stack-fortran-big.npy", np.asfortranarray(STACK.astype(">f4")))
np.save("stack-complex64.npy", AMPLITUDES.astype(">c8"))
np.save("one-int16.npy", GAINS.astype("i2"))
np.savez_compressed("stack.npz", H=np.asfortranarray(AMPLITUDES), noise=0.1, note="run 3", objects=np.array([{}, 1], object))

io.savemat("stack.mat", {"H": STACK, "Pmax": 20.0, "note": "run 3", "mask": np.eye(3, dtype=bool), "w": [1.0, 2, 3], "pos": [[0.0, 0], [3, 4], [6, 9]]})
io.savemat("stack-last.mat", {"H": AMPLITUDES.transpose(1, 2, 0)}, do_compression=True)
io.savemat("one-sparse.mat", {"H": sparse.csc_matrix(GAINS)}, do_compression=True)
io.savemat("one-in-struct.mat", {"run": {"note": "x", "cells": np.array([1, "a"], object), "H": GAINS.astype("u1")}}, do_compression=True)
io.savemat("two.mat", {"Hreal": GAINS, "Hest": 2 * GAINS})
io.savemat("version4.mat", {"H": GAINS}, format="4")

with h5py.File("stack-chunked.h5", "w") as file:
    file.create_dataset("site/gains", data=STACK.astype(">f8"), chunks=(3, 2, 2), compression="gzip", shuffle=True)
with h5py.File("stack-complex.h5", "w", libver="latest") as file:
    file["H"], file["note"] = AMPLITUDES.astype(">c16"), "run 3"
with h5py.File("unwritten.h5", "w") as file:
    file.create_dataset("H", (9000, 9000), "f8", chunks=(10, 10))
with h5py.File("circle.h5", "w") as file:
    file["a"], file["b"] = h5py.SoftLink("/b"), h5py.SoftLink("/a")


def matlab73(name, write):
    """MATLAB's layout: HDF5 after a header of 512 bytes, with the dimensions reversed."""
    with h5py.File(name, "w", userblock_size=512) as file:
        write(file)
        file["H"].attrs["MATLAB_class"] = np.bytes_("double")
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def write_sparse(file):
    matrix, group = sparse.csc_matrix(GAINS), file.create_group("H")
    group.attrs["MATLAB_sparse"] = np.uint64(3)
    group["data"], group["ir"], group["jc"] = matrix.data, matrix.indices.astype("u8"), matrix.indptr.astype("u8")


matlab73("stack-73.mat", lambda file: file.create_dataset("H", data=STACK.T, compression="gzip"))
matlab73("one-sparse-73.mat", write_sparse)

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Measured on the roof"])
book.create_sheet("Empty")
for title, rows in (("Run 3", [["Gains"], [], [None, None, "a", "b", "c"], *([None, name, *row] for name, row in zip("abc", GAINS.tolist()))]),
                    ("Links", [["From", "To"], ["c", "b"]])):
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
book.save("one.xlsx")
