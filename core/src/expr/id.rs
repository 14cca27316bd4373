//! Newtypes for the numbers that index the interpreter's tables.

macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(pub(crate) u32);

        impl $name {
            #[inline]
            pub(crate) fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// An interned name: two symbols of one interpreter are equal when their text is.
    pub Symbol
}

id! {
    /// A built-in that an [`Environment`](crate::Environment) has registered.
    pub BuiltinId
}

id! {
    /// An analysed expression. Its variables are resolved for the scope that it was written in.
    pub Expr
}

id! {
    /// An analysed function, which is also the scope of its body.
    pub(crate) ProcedureId
}

id! {
    /// A constant that lives in the heap.
    pub(crate) ConstantId
}

id! {
    /// The position of a variable in its frame.
    pub(crate) Slot
}
