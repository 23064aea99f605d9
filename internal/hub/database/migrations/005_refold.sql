-- daybook.Fold ignores accents, apostrophes and padding, which the *_fold columns of earlier schemas kept.
-- refold.go has filled the temporary table refolded with each stored text that folds further.
UPDATE sales SET order_fold = (SELECT folded FROM refolded WHERE stored = order_fold)
    WHERE order_fold IN (SELECT stored FROM refolded);
UPDATE sales SET cashier_fold = (SELECT folded FROM refolded WHERE stored = cashier_fold)
    WHERE cashier_fold IN (SELECT stored FROM refolded);
UPDATE movements SET cashier_fold = (SELECT folded FROM refolded WHERE stored = cashier_fold)
    WHERE cashier_fold IN (SELECT stored FROM refolded);
DROP TABLE refolded;
