"""One way to sign. Whatever changes what clients see is a `Proposal`, and takes effect through `services.sign`."""
