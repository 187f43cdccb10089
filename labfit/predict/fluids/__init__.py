"""The fluid of a prediction: where its flow law comes from, and how it behaves in turbulent flow."""
