# For type checkers and editors, which cannot follow the loading on first use.
from dualsym import sym as sym
from dualsym.algebra.assemble import (
    block as block,
    diag as diag,
    eye as eye,
    from_block_form as from_block_form,
    zeros as zeros,
)
from dualsym.algebra.construct import matrix as matrix, quaternion as quaternion, scalar as scalar
from dualsym.algebra.functions import (
    acos as acos,
    asin as asin,
    atan as atan,
    cos as cos,
    cosh as cosh,
    exp as exp,
    log as log,
    sin as sin,
    sinh as sinh,
    sqrt as sqrt,
    tan as tan,
    tanh as tanh,
)
from dualsym.algebra.matrix import Matrix as Matrix
from dualsym.algebra.scalar import Scalar as Scalar, eps as eps, i as i, j as j, k as k
from dualsym.decompositions.atdsvd import atdsvd as atdsvd
from dualsym.decompositions.cholesky import cholesky as cholesky
from dualsym.decompositions.det import det as det
from dualsym.decompositions.eigh import eigh as eigh
from dualsym.decompositions.equivalence import equivalence as equivalence
from dualsym.decompositions.lowrank import lowrank as lowrank
from dualsym.decompositions.lu import lu as lu
from dualsym.decompositions.norm import distance as distance, norm as norm
from dualsym.decompositions.obstruction import obstruction as obstruction, rank as rank
from dualsym.decompositions.pinv import pinv as pinv
from dualsym.decompositions.polar import polar as polar
from dualsym.decompositions.qr import qr as qr
from dualsym.decompositions.rank_factor import rank_factor as rank_factor
from dualsym.decompositions.solve import inv as inv, lstsq as lstsq, solve as solve
from dualsym.decompositions.solve_transpose import solve_transpose as solve_transpose
from dualsym.decompositions.svd import svd as svd
from dualsym.decompositions.sylvester import sylvester as sylvester
from dualsym.decompositions.takagi import takagi as takagi
from dualsym.errors import (
    CannotCompute as CannotCompute,
    DivisionByZero as DivisionByZero,
    DoesNotExist as DoesNotExist,
    DualError as DualError,
    IllDetermined as IllDetermined,
    InvalidInput as InvalidInput,
    NotUnique as NotUnique,
    Undecidable as Undecidable,
)
from dualsym.formats.loading import load as load
from dualsym.formats.printing import latex as latex
from dualsym.formats.saving import save as save
from dualsym.prover import (
    Claim as Claim,
    Verdict as Verdict,
    check_certificate as check_certificate,
    load_claims as load_claims,
    parse_claims as parse_claims,
    prove as prove,
    prove_all as prove_all,
)
from dualsym.verification.argument import Derivation as Derivation, Given as Given
from dualsym.verification.catalogue import verify as verify
from dualsym.verification.checks import Check as Check, Counterexample as Counterexample
from dualsym.verification.crosscheck import crosscheck as crosscheck
from dualsym.verification.entry import statement as statement
from dualsym.verification.entrywise import Entrywise as Entrywise

__version__: str
