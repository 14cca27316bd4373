//! The list of dialects, which the command line and the playground share.

use kamin_core::Dialect;

/// Every dialect that comes with Kamin.
pub const ALL: &[Dialect] = &[
    kamin_basic::DIALECT,
    kamin_scheme::DIALECT,
    kamin_sasl::DIALECT,
    kamin_lisp::DIALECT,
    kamin_apl::DIALECT,
    kamin_clu::DIALECT,
    kamin_smalltalk::DIALECT,
    kamin_prolog::DIALECT,
    kamin_sicp::DIALECT,
    kamin_impcore::DIALECT,
    kamin_uscheme::DIALECT,
];
